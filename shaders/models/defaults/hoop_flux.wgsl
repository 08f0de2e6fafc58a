// Scalars have no flux round the axis.
fn hoop_flux(cell: Cell) -> State {
  return State();
}
