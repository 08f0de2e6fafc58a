// Newtonian stress and Fourier's heat flux.

// The velocities, and in place of the energy the temperature, in units that make it the squared speed of sound.
fn viscous_variables(cell: Cell) -> State {
  let gas = gas_of(cell.u);
  var q: State;
  for (var k = 0u; k < NDIMS; k++) {
    q[1 + k] = gas.velocity[k];
  }
  q[ENERGY] = sound_speed_squared(gas);
  return q;
}

fn viscous_flux(cell: Cell, gradient: Gradient, axis: u32) -> State {
  let q = viscous_variables(cell);
  var divergence: real;
  for (var k = 0u; k < NDIMS; k++) {
    divergence += gradient[k][1 + k];
  }
  var f: State;
  f[ENERGY] = gradient[axis][ENERGY] / ((GAMMA - 1.0) * PRANDTL);
  for (var k = 0u; k < NDIMS; k++) {
    f[1 + k] = gradient[axis][1 + k] + gradient[k][1 + axis] - select(0.0, 2.0 / 3.0 * divergence, k == axis);
    f[ENERGY] += q[1 + k] * f[1 + k];
  }
  return scaled(viscosity(q[ENERGY]), f);
}

fn diffusivity(cell: Cell, first: u32, second: u32) -> real {
  let kinematic = viscosity(viscous_variables(cell)[ENERGY]) / cell.u[0];
  return select(0.0, max(4.0 / 3.0, GAMMA / PRANDTL) * kinematic, first == second);
}
