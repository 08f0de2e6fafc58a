// The staggered central scheme (Nessyahu and Tadmor, 1990; Jiang and Tadmor, 1998), for any number of axes.

// A cell's two neighbours along an axis.
struct Neighbours {
  below: Cell,
  above: Cell,
}

// A new cell is the mean of `mean` over the old cells that it overlaps. Each adds `transport` for the axes along which it
// is the lower of two, and takes it away for the others.
struct Contribution {
  mean: State,
  transport: Gradient,
}

fn limited_change(below: State, here: State, above: State) -> State {
  var change: State;
  for (var i = 0u; i < NVARS; i++) {
    change[i] = limited_slope(here[i] - below[i], above[i] - here[i]);
  }
  return change;
}

// The cell in the middle of a step.
fn predicted(cell: Cell, around: array<Neighbours, NDIMS>, source_term: State, dt: real) -> Cell {
  var rhs = source_term;
  for (var k = 0u; k < NDIMS; k++) {
    let change = limited_change(flux(around[k].below, k), flux(cell, k), flux(around[k].above, k));
    rhs = combine(rhs, -1.0 / cell.spacing[k], change);
  }
  var result = cell;
  result.u = combine(cell.u, 0.5 * dt, rhs);
  result.time += 0.5 * dt;
  return result;
}

fn contribution_of(cell: Cell, around: array<Neighbours, NDIMS>, midway: Cell, source_term: State, dt: real) -> Contribution {
  var transport: Gradient;
  for (var k = 0u; k < NDIMS; k++) {
    let slope = scaled(0.25, limited_change(around[k].below.u, cell.u, around[k].above.u));
    transport[k] = combine(slope, 2.0 * dt / cell.spacing[k], flux(midway, k));
  }
  return Contribution(combine(cell.u, dt, source_term), transport);
}

// The right-hand side with which one Euler step makes a change. A step past a stop has no length.
fn euler_rhs(before: State, after: State, dt: real) -> State {
  return scaled(select(0.0, 1.0 / dt, dt > 0.0), minus(after, before));
}
