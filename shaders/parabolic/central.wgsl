// The gradient at a face, per unit of index, whose difference is the central second derivative.
fn central_gradient(d: Differences) -> real {
  if (PARABOLIC_ORDER == 2u) {
    return d[2];
  }
  if (PARABOLIC_ORDER == 4u) {
    return (14.0 * d[2] - (d[1] + d[3])) / 12.0;
  }
  return (222.0 * d[2] - 23.0 * (d[1] + d[3]) + 2.0 * (d[0] + d[4])) / 180.0;
}
