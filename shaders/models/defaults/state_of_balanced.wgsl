// The inverse of balanced_state, with the coefficients of a cell.
fn state_of_balanced(cell: Cell, balanced: State) -> State {
  return balanced;
}
