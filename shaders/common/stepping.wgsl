// The arithmetic of a time step, and what is measured after it.

// One term more in a Runge-Kutta combination.
fn combine(total: State, weight: real, term: State) -> State {
  return plus(total, scaled(weight, term));
}

fn squared_change(before: State, after: State) -> real {
  var total: real;
  for (var i = 0u; i < NVARS; i++) {
    total += square(PER_UNIT * (after[i] - before[i]));
  }
  return total;
}

// The most cells that a wave crosses in unit time, along any one axis.
fn crossing_rate(cell: Cell, inverse_spacing: Vector) -> real {
  var rate: real;
  for (var axis = 0u; axis < NDIMS; axis++) {
    rate = max(rate, wave_speed(cell, axis) * inverse_spacing[axis]);
  }
  return rate;
}

// The product of a cell's widths, leaving out one axis. NDIMS leaves out none, and gives the volume.
fn cell_measure(cell: Cell, without: u32) -> real {
  var measure = 1.0;
  for (var axis = 0u; axis < NDIMS; axis++) {
    measure *= select(cell.spacing[axis], 1.0, axis == without);
  }
  return measure;
}

// One over the time step at a CFL number of 1: the rates of the waves, the diffusion and the dissipation together.
fn step_rate(cell: Cell, inverse_spacing: Vector) -> real {
  let steepest = select(3.5, 2.0, PARABOLIC_ORDER == 2u);
  var rate: real;
  for (var axis = 0u; axis < NDIMS; axis++) {
    var speed = wave_speed(cell, axis) + 0.5 * KO_STRENGTH;
    for (var other = 0u; other < NDIMS; other++) {
      speed += steepest * diffusivity(cell, axis, other) * inverse_spacing[other];
    }
    rate += speed * inverse_spacing[axis];
  }
  return rate;
}

// The time step that a rate allows. The last two before a stop share what is left, so that neither is a sliver.
fn allowed_step(rate: real, cfl: real, longest: real, remaining: real) -> real {
  let step = select(longest, cfl / rate, rate * longest > cfl);
  return select(min(step, 0.5 * remaining), remaining, remaining <= step);
}
