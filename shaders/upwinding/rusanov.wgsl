// Rusanov's scheme (1961): one speed damps the whole jump.
fn upwind(face: Face, axis: u32) -> State {
  return dissipated(face, times(scaled(face_speed(face, axis), dissipation_scale(face, axis)), jump(face)));
}
