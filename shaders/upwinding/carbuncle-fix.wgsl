// A flux that holds contacts lets a strong shock break up along a grid line (Quirk, 1994). So on faces that a shock
// runs along, or stands still on, it is blended towards HLL's, which damps every wave.

// The blend begins, and is complete, where the flow slows down across two cells by these parts of the speed of sound.
const SHOCK_STRENGTHS = array<real, 2>(0.1, 0.5);
// A shock stands still if it moves by less than this part of the speed of sound.
const STANDING = 0.2;

fn flow_along(u: State, axis: u32) -> real {
  return u[1 + axis] * (1.0 / floored_mass(u));
}

// By how much the flow along an axis slows down from the cell below to the cell above. It is negative in an expansion.
fn compression(below: State, above: State, axis: u32) -> real {
  return flow_along(below, axis) - flow_along(above, axis);
}

// The compression across a face, in so far as it is that of a standing shock. Its speed is the jump of the momentum
// over that of the density.
fn standing_compression(face: Face, sound: real, axis: u32) -> real {
  let change = minus(face.right.u, face.left.u);
  let motion = abs(change[1 + axis]) / max(STANDING * sound * abs(change[0]), 1e-37);
  return max(1.0 - motion, 0.0) * compression(face.left.u, face.right.u, axis);
}

// `across` is the greatest compression along the other axes, in the two cells of the face.
fn shock_sensor(face: Face, across: real, axis: u32) -> real {
  let span = face_span(face, axis);
  let sound = max(0.5 * (span.fastest - span.slowest), 1e-30);
  let strength = max(across, standing_compression(face, sound, axis)) / sound;
  return clamp((strength - SHOCK_STRENGTHS[0]) / (SHOCK_STRENGTHS[1] - SHOCK_STRENGTHS[0]), 0.0, 1.0);
}

// A quick test that the sensor is zero, with a margin for rounding.
fn is_far_from_shocks(face: Face, across: real, axis: u32) -> bool {
  let greatest = max(max(across, compression(face.left.u, face.right.u, axis)), 0.0);
  return square(greatest) <= square(0.99 * SHOCK_STRENGTHS[0]) * least_sound_squared(face.left, axis);
}

fn towards_hll(face_flux: State, face: Face, damped_jump: State, sensor: real, axis: u32) -> State {
  return combine(face_flux, sensor, minus(hll_flux(face, face_span(face, axis), damped_jump), face_flux));
}
