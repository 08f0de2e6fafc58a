// Fifth-order WENO weights that several variables decide together, by the sum of their smoothness indicators.
// A model with `coupled_weights` builds them from these functions.

fn combine_indicators(a: Weights, factor: real, b: Weights) -> Weights {
  return Weights(a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]);
}

fn vector_indicators(x: Differences, y: Differences, z: Differences) -> Weights {
  let planar = combine_indicators(smoothness_indicators(x, 0.0), 1.0, smoothness_indicators(y, 0.0));
  return combine_indicators(planar, 1.0, smoothness_indicators(z, 0.0));
}

// They add up to 1, which spares each of the many blends its division.
fn weights_of(beta: Weights) -> Weights {
  let alpha = classic_alpha(beta, true);
  let weights = Weights(FIFTH_ORDER[0] * alpha[0], FIFTH_ORDER[1] * alpha[1], FIFTH_ORDER[2] * alpha[2]);
  let scale = 1.0 / total_weight(weights);
  return Weights(scale * weights[0], scale * weights[1], scale * weights[2]);
}
