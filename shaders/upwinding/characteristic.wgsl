// What the upwindings of a model with an eigensystem have in common.

// The eigensystems on the left of a face, at its Roe average, and on its right.
struct Fan {
  left: Eigensystem,
  middle: Eigensystem,
  right: Eigensystem,
}

fn fan_between(left: State, right: State, axis: u32) -> Fan {
  return Fan(eigensystem_at(left, axis), roe_eigensystem(left, right, axis), eigensystem_at(right, axis));
}

// HyPar takes the fan from the grid points in some models, and from the interpolated states in others. An
// interpolated state can have a negative pressure at a jump.
fn fan_of(face: Face, axis: u32) -> Fan {
  if (FAN_FROM_INTERPOLATED) {
    return fan_between(face.u_left, face.u_right, axis);
  }
  return fan_between(face.left.u, face.right.u, axis);
}

// The least and the greatest eigenvalue of one characteristic field within a fan.
fn eigenvalue_range(fan: Fan, wave: u32) -> array<real, 2> {
  let left = eigenvalues(fan.left)[wave];
  let middle = eigenvalues(fan.middle)[wave];
  let right = eigenvalues(fan.right)[wave];
  return array<real, 2>(min(min(left, right), middle), max(max(left, right), middle));
}

// The flux that damps each characteristic field of the jump at a speed of its own.
fn characteristic_flux(face: Face, fan: Fan, speeds: State, axis: u32) -> State {
  let damping = times(dissipation_scale(face, axis), bounded_damping(fan, speeds));
  return dissipated(face, from_characteristic(fan.middle, times(damping, to_characteristic(fan.middle, jump(face)))));
}

// The squared variation of each characteristic field, for its weights. A field that hardly varies, like the entropy of
// a vortex, is smooth beside the others, so all count ten times the `amplitudes` of the jump at the face. `wide` is a
// variation of the first variable. All fields have that variable's unit, but shear, which has a speed's too.
fn field_variations(eigen: Eigensystem, amplitudes: State, wide: real) -> State {
  var total: real;
  var shear: real;
  for (var i = 0u; i < NVARS; i++) {
    let is_shear = i >= 1u && i <= NDIMS && i != 1u + eigen.axis;
    total += select(squared_in_units(amplitudes[i]), 0.0, is_shear);
    shear += select(0.0, squared_in_units(amplitudes[i]), is_shear);
  }
  let variation = 100.0 * (total + shear * square(1.0 / sound_of(eigen))) + squared_in_units(wide);
  var variations = filled(variation);
  for (var k = 0u; k < NDIMS; k++) {
    variations[1 + k] *= select(square(sound_of(eigen)), 1.0, k == eigen.axis);
  }
  return variations;
}
