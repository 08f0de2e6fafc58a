// For variables that each move at a speed of their own: upwinds by the speeds on both sides of the face.
fn upwind(face: Face, axis: u32) -> State {
  let left = transport_speeds(face.left, axis);
  let right = transport_speeds(face.right, axis);
  let u_jump = jump(face);
  var f: State;
  for (var i = 0u; i < NVARS; i++) {
    f[i] = bounded_upwind(min(left[i], right[i]), max(left[i], right[i]), face.f_left[i], face.f_right[i], u_jump[i]);
  }
  return f;
}
