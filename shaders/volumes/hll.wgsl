// The two-wave solver of Harten, Lax and van Leer (1983).
fn riemann_flux(face: Face, axis: u32) -> State {
  let span = face_span(face, axis);
  let back = max(-span.slowest, 0.0);
  let forth = max(span.fastest, 0.0);
  let share = select(0.5, back / (back + forth), back + forth > 0.0);
  return combine(face.f_left, share, combine(minus(face.f_right, face.f_left), -forth, jump(face)));
}
