// Hyperbolic cleaning of div B (Dedner and others, 2002): dB/dt = ... - grad psi, and dpsi/dt = -c_h^2 div B - psi / tau.
// Psi holds still during a step and moves between steps, as in a leapfrog scheme. What is kept is its impulse, psi dt.

// c_h dt sqrt(sum of 1 / dx^2). The waves of psi are nearly as fast as the step allows: from 1.55 on they would grow.
const CLEANING_CFL = 1.2;
// dt / tau, so that they fade within a few cells.
const CLEANING_DAMPING = 0.18;

// Central schemes of order 2, 4 and 6: by how much the value on a face exceeds that below it, as factors of the differences.
const CENTRAL_EXCESS = array<Differences, 3>(
  Differences(0.0, 0.0, 1.0 / 2.0, 0.0, 0.0),
  Differences(0.0, 1.0 / 12.0, 1.0 / 2.0, -1.0 / 12.0, 0.0),
  Differences(-1.0 / 60.0, 7.0 / 60.0, 1.0 / 2.0, -7.0 / 60.0, 1.0 / 60.0),
);

// Div B is taken from these values, at no less than the order of the scheme, so that the cleaning takes no order away.
fn central_excess(d: Differences, order: u32) -> real {
  var excess: real;
  for (var k = 0u; k < 5u; k++) {
    excess += CENTRAL_EXCESS[(order - 1u) / 2u][k] * d[k];
  }
  return excess;
}

// `changes` holds the change of the normal field across the cell, along each axis. No length is squared, so that f32 holds all.
fn next_impulse(impulse: real, changes: Vector, inverse_spacing: Vector) -> real {
  var total: real;
  for (var k = 0u; k < NDIMS; k++) {
    total += inverse_spacing[k];
  }
  var fractions: Vector;
  for (var k = 0u; k < NDIMS; k++) {
    fractions[k] = inverse_spacing[k] * (1.0 / total);
  }
  return (1.0 - CLEANING_DAMPING) * impulse - square(CLEANING_CFL) * inner(fractions, changes) / (inner(fractions, fractions) * total);
}

// With the flux of energy, the cleaning does not change the pressure, to first order (Derigs and others, 2018).
fn cleaning_flux(u: State, impulse: real, dt: real, axis: u32) -> State {
  let psi = impulse * select(0.0, 1.0 / dt, dt > 0.0);
  return scaled(psi, combine(unit(FIELD + axis), u[FIELD + axis], unit(ENERGY)));
}

// Puts the normal field whose divergence is cleaned in the place of the interpolated one, which has more divergence.
fn normal_field_flux(face: Face, excess: real, axis: u32) -> State {
  let interpolated = mean(face.u_left, face.u_right)[FIELD + axis] - face.left.u[FIELD + axis];
  return scaled(interpolated - excess, mean(carried_by_field(face.left.u), carried_by_field(face.right.u)));
}
