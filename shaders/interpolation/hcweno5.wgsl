// The hybrid of the compact scheme and WENO5 (Ren, Liu and Zhang, 2003). The ends of a line get WENO5 alone.

// Their r: 1 where two neighbouring differences agree, and near 0 at a jump.
fn smoothness_sensor(a: real, b: real, xi_squared: real) -> real {
  let noise = 0.9 * HCWENO_RC / (1.0 - 0.9 * HCWENO_RC) * xi_squared;
  return (abs(2.0 * a * b) + noise) / (square(a) + square(b) + noise);
}

fn compact_row(d: Differences, guide: Guide, at_end: bool) -> Row {
  let weights = weno_weights(guide, FIFTH_ORDER);
  var weno = blend_parabolas(d, weights);
  if (at_end) {
    return explicit_row(weno);
  }
  if (FIRST_ORDER_HYBRID && CHARACTERISTIC) {
    // On characteristic variables, HyPar blends the right sides of the compact schemes here, which has only first order.
    weno = blend_compact(d, weights).right / total_weight(weights);
  }
  let e = in_units(d);
  let noise = epsilon_for(guide, HCWENO_XI_SQUARED, 1e-6);
  let r = min(smoothness_sensor(e[1], e[2], noise), smoothness_sensor(e[2], e[3], noise));
  let sigma = min(r / HCWENO_RC, select(guide.sensor, 1.0, COMPACT_AT_CONTACTS));
  let compact = blend_compact(d, COMPACT_FIFTH_ORDER);
  let scale = sigma / compact.own;
  return Row(scale * compact.below, 1.0, scale * compact.above, scale * compact.right + (1.0 - sigma) * weno);
}
