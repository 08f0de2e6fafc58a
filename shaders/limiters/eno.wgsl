// The smaller slope, whatever the signs (Harten, Engquist, Osher and Chakravarthy, 1987).
fn limited_slope(a: real, b: real) -> real {
  return select(b, a, abs(a) < abs(b));
}
