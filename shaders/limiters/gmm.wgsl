// The generalised minmod (van Leer, 1979): minmod at THETA 1, and the monotonised central slope at 2.
fn limited_slope(a: real, b: real) -> real {
  return bounded_mean(a, b, THETA);
}
