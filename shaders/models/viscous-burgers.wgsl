// The viscous term of Burgers' equation.
fn diffused(cell: Cell, first: u32, second: u32) -> State {
  return scaled(select(0.0, VISCOSITY, first == second), cell.u);
}
