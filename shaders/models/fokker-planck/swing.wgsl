// The probability density of generators that follow the swing equation, with coloured noise in their power
// (Wang and others, 2015).
// The axes are the angle of each generator, and then the speed of each.
const GENERATORS = NDIMS / 2u;

fn drift(cell: Cell, axis: u32) -> real {
  let k = axis % GENERATORS;
  if (axis < GENERATORS) {
    return BASE_FREQUENCY * cell.slip[k];
  }
  return DRIVE[k] - cell.line * cell.load[k] - DAMPING * cell.slip[k];
}

fn flux(cell: Cell, axis: u32) -> State {
  return scaled(drift(cell, axis), cell.u);
}

fn wave_speed(cell: Cell, axis: u32) -> real {
  return abs(drift(cell, axis));
}

// The drift at the face carries the density from upwind.
fn upwind(face: Face, axis: u32) -> State {
  let speed = 0.5 * (drift(face.left, axis) + drift(face.right, axis));
  return State(speed * select(face.u_right[0], face.u_left[0], speed > 0.0));
}

// DIFFUSES is 0 for the entries that are zero at all times.
fn diffused(cell: Cell, first: u32, second: u32) -> State {
  let entry = NDIMS * first + second;
  return scaled(DIFFUSES[entry] * cell.diffusivity[entry], cell.u);
}
