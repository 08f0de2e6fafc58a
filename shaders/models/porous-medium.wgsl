// The porous medium equation, u_t = DIFFUSIVITY laplacian(u^EXPONENT), continued as an odd function below zero.
fn diffused(cell: Cell, first: u32, second: u32) -> State {
  var result: State;
  for (var i = 0u; i < NVARS; i++) {
    result[i] = cell.u[i] * pow(max(abs(cell.u[i]), 1e-30), EXPONENT - 1.0);
  }
  return scaled(select(0.0, DIFFUSIVITY, first == second), result);
}
