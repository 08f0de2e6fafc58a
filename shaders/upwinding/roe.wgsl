// Roe's scheme (1981), with Harten's entropy fix (1983) for speeds below ENTROPY_FIX.
fn upwind(face: Face, axis: u32) -> State {
  let waves = fan_of(face, axis).middle;
  var speeds = wave_speeds(waves);
  for (var i = 0u; i < NVARS; i++) {
    speeds[i] = abs(speeds[i]);
    if (ENTROPY_FIX > 0.0 && speeds[i] < ENTROPY_FIX) {
      speeds[i] = 0.5 * (square(speeds[i]) / ENTROPY_FIX + ENTROPY_FIX);
    }
  }
  return damped_by_waves(face, waves, speeds, axis);
}
