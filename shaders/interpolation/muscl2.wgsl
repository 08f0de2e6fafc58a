// A line through the upwind point, with a limited slope (van Leer, 1979).
fn interpolate(d: Differences, guide: Differences, from_left: bool) -> real {
  return 0.5 * limited_slope(d[1], d[2]);
}
