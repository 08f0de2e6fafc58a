// The steepest slope that adds no variation (Roe, 1985).
fn limited_slope(a: real, b: real) -> real {
  let first = minmod(2.0 * a, b);
  let second = minmod(a, 2.0 * b);
  return select(second, first, abs(first) > abs(second));
}
