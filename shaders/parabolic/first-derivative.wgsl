// First derivatives at a point, per unit of index. d[3] and d[4] are the differences below and above it.
alias Neighbourhood = array<real, 8>;

// Second or fourth order, at a point that has only `room` points below it.
fn biased_derivative(d: Neighbourhood, room: u32) -> real {
  if (PARABOLIC_ORDER == 2u) {
    return 1.5 * d[4] - 0.5 * d[5];
  }
  if (room == 0u) {
    return (25.0 * d[4] - 23.0 * d[5] + 13.0 * d[6] - 3.0 * d[7]) / 12.0;
  }
  return (3.0 * d[3] + 13.0 * d[4] - 5.0 * d[5] + d[6]) / 12.0;
}

fn central_derivative(d: Neighbourhood) -> real {
  if (PARABOLIC_ORDER == 2u) {
    return 0.5 * (d[3] + d[4]);
  }
  if (PARABOLIC_ORDER == 4u) {
    return 7.0 / 12.0 * (d[3] + d[4]) - (d[2] + d[5]) / 12.0;
  }
  return (37.0 * (d[3] + d[4]) - 8.0 * (d[2] + d[5]) + (d[1] + d[6])) / 60.0;
}

// `bias` is 1 for the inner derivative of a pair, and -1 for the outer. A pair of one-sided differences has
// second order, like a pair of central ones.
fn first_derivative(d: Neighbourhood, bias: i32) -> real {
  return select(central_derivative(d), select(d[3], d[4], bias > 0), ONE_SIDED_PAIRS);
}
