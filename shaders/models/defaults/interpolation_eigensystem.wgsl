// Values are interpolated in the characteristic variables of Roe's average.
fn interpolation_eigensystem(u_left: State, u_right: State, axis: u32) -> Eigensystem {
  return roe_eigensystem(u_left, u_right, axis);
}
