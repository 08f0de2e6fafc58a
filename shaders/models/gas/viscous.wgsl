// Newtonian stress and Fourier's heat flux.

// The velocities, and in place of the energy the squared speed of sound, which is in proportion to the temperature.
fn viscous_variables(cell: Cell) -> State {
  let gas = gas_of(cell.u);
  var q: State;
  for (var k = 0u; k < NDIMS; k++) {
    q[1 + k] = gas.velocity[k];
  }
  q[ENERGY] = sound_speed_squared(gas);
  return q;
}

fn viscous_hoop_flux(cell: Cell, gradient: Gradient) -> State {
  let q = viscous_variables(cell);
  let hoop = hoop_strain(q[1], cell.x[0]);
  return scaled(viscosity(q[ENERGY]) * (2.0 * hoop - 2.0 / 3.0 * dilatation(gradient, hoop)), unit(1u));
}

fn viscous_flux(cell: Cell, gradient: Gradient, axis: u32) -> State {
  let q = viscous_variables(cell);
  let divergence = dilatation(gradient, hoop_strain(q[1], cell.x[0]));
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
