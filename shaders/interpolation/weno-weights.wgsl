// The nonlinear weights of the three stencils of a fifth-order WENO scheme, from upwind to downwind.
alias Weights = array<real, 3>;

fn total_weight(weights: Weights) -> real {
  return weights[0] + weights[1] + weights[2];
}

// Four times the smoothness indicator plus epsilon (Jiang and Shu, 1996).
fn roughness(d: Steps, epsilon: real) -> Weights {
  var result = Weights(3.0 * d[1] - d[0], d[1] + d[2], 3.0 * d[2] - d[3]);
  for (var k = 0u; k < 3u; k++) {
    result[k] = square(result[k]) + (13.0 / 3.0 * square(d[k + 1] - d[k]) + 4.0 * epsilon);
  }
  return result;
}

fn least(rough: Weights) -> real {
  return min(min(rough[0], rough[2]), rough[1]);
}

// 1 / roughness^2, scaled so that the largest is 1 and nothing overflows.
fn relative_trust(rough: Weights) -> Weights {
  let smallest = least(rough);
  return Weights(square(smallest / rough[0]), square(smallest / rough[1]), square(smallest / rough[2]));
}

// For each of three numbers, the product of the other two: their reciprocals up to a factor, without dividing.
fn cofactors(a: Weights) -> Weights {
  return Weights(a[1] * a[2], a[0] * a[2], a[0] * a[1]);
}

// 1 + (tau / roughness)^2, scaled so that nothing overflows.
fn trust_against(rough: Weights, tau: real) -> Weights {
  let scale = 1.0 / (least(rough) + tau);
  var trust = relative_trust(rough);
  for (var k = 0u; k < 3u; k++) {
    trust[k] = square(least(rough) * scale) + square(tau * scale) * trust[k];
  }
  return trust;
}

fn stencil_trust(d: Steps, epsilon: real) -> Weights {
  let rough = roughness(d, epsilon);
  if (WENO_YC) {
    // Yamaleev and Carpenter (2009): the square of the fourth difference.
    return trust_against(rough, 4.0 * square((d[3] - d[0]) - 3.0 * (d[2] - d[1])));
  }
  if (WENO_BORGES) {
    // Borges, Carmona, Costa and Don (2008).
    return trust_against(rough, abs(rough[2] - rough[0]));
  }
  if (WENO_PRODUCTS_FIT) {
    return cofactors(Weights(square(rough[0]), square(rough[1]), square(rough[2])));
  }
  return relative_trust(rough);
}

// Draws weights towards their optimal values (Henrick, Aslam and Powers, 2005).
fn mapped(weights: Weights, optimal: Weights) -> Weights {
  let scale = 1.0 / total_weight(weights);
  var above: Weights;
  var below: Weights;
  for (var k = 0u; k < 3u; k++) {
    let c = optimal[k] / total_weight(optimal);
    let w = weights[k] * scale;
    above[k] = w * (c + c * c + w * (w - 3.0 * c));
    below[k] = c * c + w * (1.0 - 2.0 * c);
  }
  let factors = cofactors(below);
  return Weights(above[0] * factors[0], above[1] * factors[1], above[2] * factors[2]);
}

// Neither `optimal` nor the result need add up to 1.
fn nonlinear_weights(d: Steps, optimal: Weights, epsilon: real, is_mapped: bool) -> Weights {
  if (WENO_LINEAR) {
    return optimal;
  }
  let trust = stencil_trust(in_units(d), epsilon);
  let weights = Weights(optimal[0] * trust[0], optimal[1] * trust[1], optimal[2] * trust[2]);
  if (is_mapped) {
    return mapped(weights, optimal);
  }
  return weights;
}

fn weno_weights(d: Steps, optimal: Weights) -> Weights {
  return nonlinear_weights(d, optimal, WENO_EPSILON, WENO_MAPPED);
}
