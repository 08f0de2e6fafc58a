// Rusanov's flux (1961), which is also that of the semi-discrete central schemes (Kurganov and Tadmor, 2000).
fn riemann_flux(face: Face, axis: u32) -> State {
  let span = face_span(face, axis);
  return dissipated(face, scaled(max(-span.slowest, span.fastest), jump(face)));
}
