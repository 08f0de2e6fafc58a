// The harmonic mean of two slopes of one sign (van Leer, 1974).
fn limited_slope(a: real, b: real) -> real {
  return select(0.0, 2.0 * a * (b / (a + b)), minmod(a, b) != 0.0);
}
