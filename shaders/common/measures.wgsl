// What histories, averages and derived fields can take from a gas, a plasma or water. `gradient` is that of
// `measured_velocity`. The host evaluates these functions too.

fn per_mass(u: State, variable: u32) -> real {
  return u[variable] / floored_mass(u);
}

// The velocity, in the places of the momentum.
fn measured_velocity(u: State) -> State {
  var velocity: State;
  for (var k = 1u; k <= VELOCITIES; k++) {
    velocity[k] = per_mass(u, k);
  }
  return velocity;
}

fn squared_speed(u: State) -> real {
  var total: real;
  for (var k = 1u; k <= VELOCITIES; k++) {
    total += square(per_mass(u, k));
  }
  return total;
}

fn measured_speed(cell: Cell) -> real {
  return sqrt(squared_speed(cell.u));
}

fn measured_kinetic_energy(cell: Cell) -> real {
  return 0.5 * cell.u[0] * squared_speed(cell.u);
}

fn measured_pressure(cell: Cell) -> real {
  return positive_values(cell.u)[1];
}

fn measured_temperature(cell: Cell) -> real {
  return ideal_temperature(cell.u[0], measured_pressure(cell));
}

fn measured_mach(cell: Cell) -> real {
  return sqrt(squared_speed(cell.u) / ideal_sound_speed_squared(cell.u[0], measured_pressure(cell)));
}

fn measured_entropy(cell: Cell) -> real {
  return ideal_entropy(cell.u[0], measured_pressure(cell));
}

fn measured_magnetic_pressure(cell: Cell) -> real {
  return magnetic_pressure(cell.u);
}

fn measured_surface(cell: Cell) -> real {
  return cell.u[0] + cell.bed;
}

fn measured_divergence(cell: Cell, gradient: Gradient) -> real {
  return dilatation(gradient, hoop_strain(per_mass(cell.u, 1u), cell.x[0]));
}

// The vorticity that turns axis i towards axis j. A plasma has velocities along axes that the grid lacks.
fn curl(gradient: Gradient, i: u32, j: u32) -> real {
  return gradient[i][1 + j] - select(0.0, gradient[min(j, NDIMS - 1u)][1 + i], j < NDIMS);
}

fn measured_enstrophy(cell: Cell, gradient: Gradient) -> real {
  var total: real;
  for (var i = 0u; i < NDIMS; i++) {
    for (var j = i + 1u; j < VELOCITIES; j++) {
      total += square(curl(gradient, i, j));
    }
  }
  return 0.5 * total;
}

// On two axes it has a sign, which in r and z is that of the turn about theta. On three it is the size.
fn measured_vorticity(cell: Cell, gradient: Gradient) -> real {
  if (NDIMS == 2u) {
    return select(1.0, -1.0, CURVED_AXES > 0u) * curl(gradient, 0u, 1u);
  }
  return sqrt(2.0 * measured_enstrophy(cell, gradient));
}

fn measured_vorticity_x(cell: Cell, gradient: Gradient) -> real {
  return curl(gradient, 1u, 2u);
}

fn measured_vorticity_y(cell: Cell, gradient: Gradient) -> real {
  return curl(gradient, 2u, 0u);
}

fn measured_vorticity_z(cell: Cell, gradient: Gradient) -> real {
  return curl(gradient, 0u, 1u);
}

// Half of |Omega|^2 - |S|^2, the antisymmetric and the symmetric part of the gradient (Hunt, Wray and Moin, 1988).
fn measured_q_criterion(cell: Cell, gradient: Gradient) -> real {
  var total = real(CURVED_AXES) * square(hoop_strain(per_mass(cell.u, 1u), cell.x[0]));
  for (var i = 0u; i < NDIMS; i++) {
    for (var j = 0u; j < NDIMS; j++) {
      total += gradient[i][1 + j] * gradient[j][1 + i];
    }
  }
  return -0.5 * total;
}

// A film of water that is thinner has no velocity and no concentration to speak of.
fn is_measurably_wet(u: State) -> bool {
  return u[0] > 1e3 * DRY_DEPTH;
}

// `sums` are a quantity's value at the beginning, the integral of its departure from that over `duration`, and its value
// an interval ago. The trapezoidal rule takes them on to the present.
fn accumulated(sums: array<real, 3>, now: real, interval: real, duration: real) -> array<real, 3> {
  let first = select(now, sums[0], duration > 0.0);
  let integral = select(0.0, sums[1], duration > 0.0);
  return array<real, 3>(first, integral + 0.5 * interval * ((sums[2] - first) + (now - first)), now);
}
