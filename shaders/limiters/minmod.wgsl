// The smaller slope, or none at an extremum.
fn limited_slope(a: real, b: real) -> real {
  return minmod(a, b);
}
