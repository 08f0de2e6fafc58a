// u_t + div(a u) = div(nu grad u) + r u, for each variable. Coefficients are listed axis by axis.
fn transport_speeds(cell: Cell, axis: u32) -> State {
  var speeds: State;
  for (var i = 0u; i < NVARS; i++) {
    speeds[i] = cell.advection[NVARS * axis + i];
  }
  return speeds;
}

fn flux(cell: Cell, axis: u32) -> State {
  return times(transport_speeds(cell, axis), cell.u);
}

fn diffused(cell: Cell, first: u32, second: u32) -> State {
  var result: State;
  for (var i = 0u; i < NVARS; i++) {
    result[i] = select(0.0, DIFFUSION[NVARS * first + i] * cell.u[i], first == second);
  }
  return result;
}

fn model_source(cell: Cell) -> State {
  return times(REACTION, cell.u);
}
