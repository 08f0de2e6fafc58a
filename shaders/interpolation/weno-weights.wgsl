// The nonlinear weights of the three stencils of a fifth-order WENO scheme, from upwind to downwind.
alias Weights = array<real, 3>;

fn total_weight(weights: Weights) -> real {
  return weights[0] + weights[1] + weights[2];
}

// 4 (beta + epsilon), where beta is the smoothness indicator of a stencil (Jiang and Shu, 1996).
fn smoothness_indicators(d: Differences, epsilon: real) -> Weights {
  var result = Weights(3.0 * d[1] - d[0], d[1] + d[2], 3.0 * d[2] - d[3]);
  for (var k = 0u; k < 3u; k++) {
    result[k] = square(result[k]) + (13.0 / 3.0 * square(d[k + 1] - d[k]) + 4.0 * max(epsilon, LEAST_EPSILON));
  }
  return result;
}

fn least_indicator(beta: Weights) -> real {
  return min(min(beta[0], beta[2]), beta[1]);
}

// Without a fixed epsilon, indicators within this factor of the least count as equal, so that smooth data get exactly
// the optimal weights, at an extremum too. A larger factor lets a standing shock ripple, and from 2 on, the
// weights magnify rounding errors.
const SMOOTH_RATIO = 1.25;

// Jiang and Shu's 1 / beta^2, scaled by a `least` beta so that nothing overflows. With a floor, a smaller beta counts as `least`.
fn jiang_shu_alpha(beta: Weights, least: real, has_floor: bool) -> Weights {
  var alpha: Weights;
  for (var k = 0u; k < 3u; k++) {
    // A GPU limits a quotient to 1 at no cost.
    alpha[k] = square(select(least / beta[k], min(least / beta[k], 1.0), has_floor));
  }
  return alpha;
}

// For each of three numbers, the product of the other two: their reciprocals up to a factor, without dividing.
fn cofactors(a: Weights) -> Weights {
  return Weights(a[1] * a[2], a[0] * a[2], a[0] * a[1]);
}

// Jiang and Shu's alpha weights, up to a common factor. Where products of four indicators fit the precision, that takes no division.
fn classic_alpha(beta: Weights, has_floor: bool) -> Weights {
  let least = select(1.0, SMOOTH_RATIO, has_floor) * least_indicator(beta);
  if (!WENO_PRODUCTS_FIT) {
    return jiang_shu_alpha(beta, least, has_floor);
  }
  var squares: Weights;
  for (var k = 0u; k < 3u; k++) {
    squares[k] = square(select(beta[k], max(beta[k], least), has_floor));
  }
  return cofactors(squares);
}

// WENO-Z's 1 + (tau / beta)^2, scaled so that nothing overflows.
fn weno_z_alpha(beta: Weights, tau: real) -> Weights {
  let scale = 1.0 / (least_indicator(beta) + tau);
  var alpha = jiang_shu_alpha(beta, least_indicator(beta), false);
  for (var k = 0u; k < 3u; k++) {
    alpha[k] = square(least_indicator(beta) * scale) + square(tau * scale) * alpha[k];
  }
  return alpha;
}

// The alpha weights, over the optimal weights, and up to a common factor.
fn alpha_weights(guide: Guide, fixed_epsilon: real) -> Weights {
  let d = in_units(guide.d);
  let beta = smoothness_indicators(d, epsilon_for(guide, fixed_epsilon, 1e-6));
  if (WENO_YC) {
    // Yamaleev and Carpenter (2009): the square of the fourth difference.
    return weno_z_alpha(beta, 4.0 * square((d[3] - d[0]) - 3.0 * (d[2] - d[1])));
  }
  if (WENO_BORGES) {
    // Borges, Carmona, Costa and Don (2008).
    return weno_z_alpha(beta, abs(beta[2] - beta[0]));
  }
  return classic_alpha(beta, fixed_epsilon == 0.0);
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
fn nonlinear_weights(guide: Guide, optimal: Weights, fixed_epsilon: real, is_mapped: bool) -> Weights {
  if (WENO_LINEAR) {
    return optimal;
  }
  let alpha = alpha_weights(guide, fixed_epsilon);
  let weights = Weights(optimal[0] * alpha[0], optimal[1] * alpha[1], optimal[2] * alpha[2]);
  if (is_mapped) {
    return mapped(weights, optimal);
  }
  return weights;
}

fn weno_weights(guide: Guide, optimal: Weights) -> Weights {
  return nonlinear_weights(guide, optimal, WENO_EPSILON, WENO_MAPPED);
}
