// Fluxes for shallow water that keep its energy, or only lose it, and keep a lake at rest (Fjordholm, Mishra and
// Tadmor, 2011).

fn mean_eigensystem(left: Cell, right: Cell, axis: u32) -> Eigensystem {
  var velocity: Vector;
  for (var k = 0u; k < NDIMS; k++) {
    velocity[k] = 0.5 * (velocity_of(left.u)[k] + velocity_of(right.u)[k]);
  }
  return Eigensystem(axis, velocity, sqrt(GRAVITY * mean(left.u, right.u)[0]));
}

// Without the mean of the two cells' pressures.
fn conservative_flux(left: Cell, right: Cell, axis: u32) -> State {
  let velocity = mean_eigensystem(left, right, axis).velocity;
  var f: State;
  f[0] = mean(left.u, right.u)[0] * velocity[axis];
  for (var k = 0u; k < NDIMS; k++) {
    f[1 + k] = f[0] * velocity[k];
  }
  return f;
}

// The change from a cell to the next in the derivatives of the energy by the variables.
fn energy_variables_rise(left: Cell, right: Cell, axis: u32) -> State {
  let below = velocity_of(left.u);
  let above = velocity_of(right.u);
  var v: State;
  v[0] = GRAVITY * surface_rise(left, right, axis) - 0.5 * (inner(above, above) - inner(below, below));
  for (var k = 0u; k < NDIMS; k++) {
    v[1 + k] = above[k] - below[k];
  }
  return v;
}

// The jump at the face in one characteristic field of the energy variables. Reconstruction must keep its sign (TeCNO:
// Fjordholm, Mishra and Tadmor, 2012).
fn reconstructed_jump(cells: array<Cell, 4>, wave: State, axis: u32) -> real {
  var d: Differences;
  for (var k = 1u; k < 4u; k++) {
    let products = times(wave, energy_variables_rise(cells[k - 1u], cells[k], axis));
    for (var i = 0u; i < NVARS; i++) {
      d[k] += products[i];
    }
  }
  let mirrored = Differences(0.0, -d[3], -d[2], -d[1], 0.0);
  return d[2] + interpolate(mirrored, guided_by(mirrored), false) - interpolate(d, guided_by(d), true);
}

// The flux between the middle two of four cells, less the pressure of each.
fn pair_flux(cells: array<Cell, 4>, axis: u32) -> BalancedFlux {
  let eigen = mean_eigensystem(cells[1], cells[2], axis);
  var amplitudes = damping_speeds(eigen, cells[1], cells[2]);
  for (var i = 0u; i <= NDIMS; i++) {
    let scale = select(square(eigen.celerity), 0.5, i == 0u || i == 1u + axis) / GRAVITY;
    amplitudes[i] *= scale * reconstructed_jump(cells, from_characteristic(eigen, unit(i)), axis);
  }
  let f = combine(conservative_flux(cells[1], cells[2], axis), -0.5, from_characteristic(eigen, amplitudes));
  let half = pressure_rise(cells[1].u[0], cells[2].u[0], 0.5 * surface_rise(cells[1], cells[2], axis), axis);
  return BalancedFlux(plus(f, half), minus(f, half));
}
