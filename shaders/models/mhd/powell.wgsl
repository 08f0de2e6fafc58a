// The source that carries div B along with the flow (Godunov, 1972; Powell, 1994).
fn potentials(cell: Cell, axis: u32) -> array<State, 1> {
  return array<State, 1>(scaled(solenoidal(cell.u, axis), unit(FIELD + axis)));
}

fn balanced_source(cell: Cell, slopes: array<State, 1>, axis: u32) -> State {
  return scaled(-slopes[0][FIELD + axis], carried_by_field(cell.u));
}
