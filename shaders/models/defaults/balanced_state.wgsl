// The variables whose jump upwinding damps. A well-balanced model makes them constant at rest.
fn balanced_state(cell: Cell) -> State {
  return cell.u;
}
