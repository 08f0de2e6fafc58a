// Each wave is damped at its own speed.
fn damping_speeds(waves: Waves, left: Cell, right: Cell) -> State {
  var speeds = wave_speeds(waves);
  for (var i = 0u; i < NVARS; i++) {
    speeds[i] = abs(speeds[i]);
  }
  return speeds;
}
