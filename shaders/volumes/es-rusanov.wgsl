// All waves are damped at the speed of the fastest.
fn damping_speeds(eigen: Eigensystem, left: Cell, right: Cell) -> State {
  return filled(max(wave_speed(left, eigen.axis), wave_speed(right, eigen.axis)));
}
