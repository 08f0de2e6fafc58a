// The probability density of a particle in a double well, with white noise.
fn flux(cell: Cell, axis: u32) -> State {
  return scaled(cell.drift, cell.u);
}

fn wave_speed(cell: Cell, axis: u32) -> real {
  return abs(cell.drift);
}

fn upwind(face: Face, axis: u32) -> State {
  return State(select(face.f_right[0], face.f_left[0], face.left.drift_above > 0.0));
}

fn diffused(cell: Cell, first: u32, second: u32) -> State {
  return scaled(DIFFUSIVITY, cell.u);
}
