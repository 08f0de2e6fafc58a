// The linear upwind scheme of fifth order.
fn interpolate(d: Steps, guide: Steps, from_left: bool) -> real {
  return blend_parabolas(d, FIFTH_ORDER);
}
