// The mean of the two interpolated fluxes, with no dissipation.
fn upwind(face: Face, axis: u32) -> State {
  return mean(face.f_left, face.f_right);
}
