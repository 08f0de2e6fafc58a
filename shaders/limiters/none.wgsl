// The central slope, which oscillates at shocks (Fromm, 1968).
fn limited_slope(a: real, b: real) -> real {
  return 0.5 * (a + b);
}
