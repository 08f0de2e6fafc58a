// What the WENO schemes on three points share.

// The weights of the upwind line, the downwind line and the parabola, which add up to 1 (Jiang and Shu, 1996).
fn short_weights(d: Steps, optimal: array<real, 3>) -> array<real, 3> {
  let e = in_units(d);
  let curved = 13.0 / 3.0 * square(e[2] - e[1]) + 0.25 * square(e[1] + e[2]);
  let rough = array<real, 3>(square(e[1]) + WENO_EPSILON, square(e[2]) + WENO_EPSILON, curved + WENO_EPSILON);
  let smallest = min(rough[0], rough[1]);
  var weights = optimal;
  for (var k = 0u; k < 3u; k++) {
    weights[k] *= select(square(smallest / rough[k]), 1.0, WENO_LINEAR);
  }
  let scale = 1.0 / (weights[0] + weights[1] + weights[2]);
  return array<real, 3>(scale * weights[0], scale * weights[1], scale * weights[2]);
}

// A blend of the three at the face, less the value upwind of it. The parabola is the one that gives the blend third
// order with the weights 1/4, 1/4 and 1/2 (Levy, Puppo and Russo, 2000).
fn blend_lines(d: Steps, weights: array<real, 3>) -> real {
  return 0.5 * (weights[0] * d[1] + weights[1] * d[2]) + weights[2] * (d[1] + 5.0 * d[2]) / 12.0;
}
