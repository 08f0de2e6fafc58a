// No damping, which keeps the energy.
fn damping_speeds(eigen: Eigensystem, left: Cell, right: Cell) -> State {
  return filled(0.0);
}
