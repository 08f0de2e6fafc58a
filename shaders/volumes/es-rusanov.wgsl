// All waves are damped at the speed of the fastest.
fn damping_speeds(waves: Waves, left: Cell, right: Cell) -> State {
  return filled(max(wave_speed(left, waves.axis), wave_speed(right, waves.axis)));
}
