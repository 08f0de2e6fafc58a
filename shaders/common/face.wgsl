// What an upwinding scheme sees of the face between two grid points.
struct Face {
  left: Cell,
  right: Cell,
  // The flux and the state, each interpolated to the face from its left and from its right.
  f_left: State,
  f_right: State,
  u_left: State,
  u_right: State,
}

// Differences in a unit near the size of the state, so that their squares stay within the range of f32.
fn in_units(d: Differences) -> Differences {
  return scaled_differences(PER_DIFFERENCE, d);
}

fn scaled_differences(factor: real, d: Differences) -> Differences {
  return Differences(factor * d[0], factor * d[1], factor * d[2], factor * d[3], factor * d[4]);
}

// What decides the weights of a scheme: the differences of its stencil, and the square of a variation beside which
// faint differences count as smooth. That is in the same units as `in_units`, and 0 if nothing but the stencil is known.
struct Guide {
  d: Differences,
  variation: real,
  // The smoothness sensor of the density: 1, but 0 near a strong contact.
  sensor: real,
}

fn guided_by(d: Differences) -> Guide {
  return Guide(d, 0.0, 1.0);
}

fn squared_in_units(value: real) -> real {
  return square(PER_DIFFERENCE * value);
}

// In a fluid, each variable ranges at least as the first does, even if it starts uniform. None ranges beyond its size
// here, since a thin gas has faint features of its own.
fn fluid_ranges(sizes: State, ranges: State) -> State {
  var result: State;
  for (var i = 0u; i < NVARS; i++) {
    result[i] = min(sizes[i], max(ranges[i], sizes[i] * (ranges[0] / sizes[0])));
  }
  return result;
}

// Faint sound is not smooth at a strong contact: the momentum of the heavy side would drive the light side, and grow.
// This is 1 while the densities round a face are within a factor of 5, and 0 from a factor of 10 on.
fn density_sensor(densities: array<real, 6>) -> real {
  var least = min(densities[0], densities[1]);
  var most = max(densities[0], densities[1]);
  for (var k = 2u; k < 6u; k += 2u) {
    least = min(least, min(densities[k], densities[k + 1u]));
    most = max(most, max(densities[k], densities[k + 1u]));
  }
  return clamp(2.0 - 0.2 * most / least, 0.0, 1.0);
}

// A fixed epsilon, or else a part of the variation.
fn epsilon_for(guide: Guide, fixed: real, part: real) -> real {
  return select(fixed, max(part * guide.sensor * guide.variation, LEAST_EPSILON), fixed == 0.0);
}

// Whether each of a state's `positive_values` exceeds a fraction of the same value of a reference.
fn keeps_fraction(u: State, reference: State, fraction: real) -> bool {
  var holds = true;
  for (var i = 0u; i < POSITIVES; i++) {
    holds = holds && positive_values(u)[i] > fraction * positive_values(reference)[i];
  }
  return holds;
}

fn jump(face: Face) -> State {
  return minus(face.u_right, face.u_left);
}

// The central flux, less half of a dissipation.
fn dissipated(face: Face, dissipation: State) -> State {
  return scaled(0.5, minus(plus(face.f_left, face.f_right), dissipation));
}

// The flux of one wave whose speed lies between two bounds: from upwind where they agree in sign, and
// Lax-Friedrichs where they do not (Shu and Osher, 1989).
fn bounded_upwind(slowest: real, fastest: real, f_left: real, f_right: real, u_jump: real) -> real {
  if (slowest > 0.0) {
    return f_left;
  }
  if (fastest < 0.0) {
    return f_right;
  }
  return 0.5 * (f_left + f_right - max(-slowest, fastest) * u_jump);
}

// The derivative at a point, from the values on the faces below and above it.
fn face_difference(below: State, above: State, inverse_spacing: real) -> State {
  return scaled(inverse_spacing, minus(above, below));
}
