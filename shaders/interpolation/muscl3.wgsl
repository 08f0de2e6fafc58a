// A parabola with Koren's smooth limiter.
fn interpolate(d: Differences, guide: Guide, from_left: bool) -> real {
  let e = in_units(d);
  let agreement = 3.0 * e[1] * e[2] + epsilon_for(guide, MUSCL_EPSILON, 1e-3);
  let limit = agreement / (2.0 * square(e[2] - e[1]) + agreement);
  if (SWAPPED_MUSCL3 && !from_left) {
    // HyPar swaps the two differences on this side, which leaves second order.
    return limit * (d[1] / 3.0 + d[2] / 6.0);
  }
  return limit * (d[1] / 6.0 + d[2] / 3.0);
}
