// Compact third-order central WENO, as Kurganov and Levy (2000) use it.
fn interpolate(d: Steps, guide: Steps, from_left: bool) -> real {
  return blend_lines(d, short_weights(guide, array<real, 3>(1.0, 1.0, 2.0)));
}
