// The Coriolis force. HyPar leaves out the depth.
fn model_source(cell: Cell) -> State {
  let rate = cell.coriolis * select(cell.u[0], 1.0, CORIOLIS_AT_UNIT_DEPTH);
  let velocity = velocity_of(cell.u);
  return combine(scaled(rate * velocity[1], unit(1u)), -rate * velocity[0], unit(2u));
}
