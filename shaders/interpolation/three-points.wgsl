// What the WENO schemes on three points share.

// The smoothness indicators of the upwind line, the downwind line and the parabola (Levy, Puppo and Russo, 2000).
fn three_point_indicators(d: Differences) -> array<real, 3> {
  let e = in_units(d);
  return array<real, 3>(square(e[1]), square(e[2]), 13.0 / 3.0 * square(e[2] - e[1]) + 0.25 * square(e[1] + e[2]));
}

// The weights of the three, which add up to 1 (Jiang and Shu, 1996).
fn three_point_weights(indicators: array<real, 3>, optimal: array<real, 3>) -> array<real, 3> {
  let smallest = min(indicators[0] + WENO_EPSILON, indicators[1] + WENO_EPSILON);
  var weights = optimal;
  for (var k = 0u; k < 3u; k++) {
    weights[k] *= select(square(smallest / (indicators[k] + WENO_EPSILON)), 1.0, WENO_LINEAR);
  }
  let scale = 1.0 / (weights[0] + weights[1] + weights[2]);
  return array<real, 3>(scale * weights[0], scale * weights[1], scale * weights[2]);
}

// A blend of the three at the face, less the value upwind of it. The parabola is the one that gives the blend third
// order with the weights 1/4, 1/4 and 1/2 (Levy, Puppo and Russo, 2000).
fn blend_lines(d: Differences, weights: array<real, 3>) -> real {
  return 0.5 * (weights[0] * d[1] + weights[1] * d[2]) + weights[2] * (d[1] + 5.0 * d[2]) / 12.0;
}
