// Each wave is damped at its own speed.
fn damping_speeds(eigen: Eigensystem, left: Cell, right: Cell) -> State {
  var speeds = eigenvalues(eigen);
  for (var i = 0u; i < NVARS; i++) {
    speeds[i] = abs(speeds[i]);
  }
  return speeds;
}
