// The staggered central scheme (Nessyahu and Tadmor, 1990; Jiang and Tadmor, 1998), for any number of axes.

// A cell's two neighbours along an axis.
struct Neighbours {
  below: Cell,
  above: Cell,
}

// A new cell is the mean of `level` over the old cells that it overlaps. Each adds `push` for the axes along which it
// is the lower of two, and takes it away for the others.
struct Shares {
  level: State,
  push: Gradient,
}

fn limited_change(below: State, here: State, above: State) -> State {
  var change: State;
  for (var i = 0u; i < NVARS; i++) {
    change[i] = limited_slope(here[i] - below[i], above[i] - here[i]);
  }
  return change;
}

// The cell in the middle of a step.
fn predicted(cell: Cell, around: array<Neighbours, NDIMS>, source_rate: State, dt: real) -> Cell {
  var rate = source_rate;
  for (var k = 0u; k < NDIMS; k++) {
    let change = limited_change(flux(around[k].below, k), flux(cell, k), flux(around[k].above, k));
    rate = combine(rate, -1.0 / cell.spacing[k], change);
  }
  var result = cell;
  result.u = combine(cell.u, 0.5 * dt, rate);
  result.time += 0.5 * dt;
  return result;
}

fn shares_of(cell: Cell, around: array<Neighbours, NDIMS>, midway: Cell, source_rate: State, dt: real) -> Shares {
  var push: Gradient;
  for (var k = 0u; k < NDIMS; k++) {
    let tilt = scaled(0.25, limited_change(around[k].below.u, cell.u, around[k].above.u));
    push[k] = combine(tilt, 2.0 * dt / cell.spacing[k], flux(midway, k));
  }
  return Shares(combine(cell.u, dt, source_rate), push);
}

// The rate at which one Euler step makes a change. A step past a stop has no length.
fn rate_of_change(before: State, after: State, dt: real) -> State {
  return scaled(select(0.0, 1.0 / dt, dt > 0.0), minus(after, before));
}
