// The fastest wave at a face.
fn face_speed(face: Face, axis: u32) -> real {
  return max(wave_speed(face.left, axis), wave_speed(face.right, axis));
}
