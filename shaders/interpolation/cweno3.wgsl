// Compact third-order central WENO (Levy, Puppo and Russo, 2000).
fn central_weights(indicators: array<real, 3>) -> array<real, 3> {
  return three_point_weights(indicators, array<real, 3>(1.0, 1.0, 2.0));
}

fn interpolate(d: Differences, guide: Differences, from_left: bool) -> real {
  return blend_lines(d, central_weights(three_point_indicators(guide)));
}
