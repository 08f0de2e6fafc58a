// A viscous flux on the faces. Its derivatives lie between the points, so that it damps the shortest wave most.
// `d` holds differences around a face or a point, and d[2] is the one across it.

// The derivative halfway between values, per unit of index.
fn staggered_derivative(d: Differences) -> real {
  if (PARABOLIC_ORDER == 2u) {
    return d[2];
  }
  return (26.0 * d[2] - (d[1] + d[3])) / 24.0;
}

// The value on the face between the middle two of four points.
fn midpoint_value(values: array<State, 4>) -> State {
  let near = mean(values[1], values[2]);
  if (PARABOLIC_ORDER == 2u) {
    return near;
  }
  return combine(near, 0.125, minus(near, mean(values[0], values[3])));
}

// The flux on the middle one of three faces whose plain difference is the staggered derivative of the true one.
fn staggered_flux(fluxes: array<State, 3>) -> State {
  var result: State;
  for (var i = 0u; i < NVARS; i++) {
    result[i] = staggered_derivative(Differences(0.0, fluxes[0][i], fluxes[1][i], fluxes[2][i], 0.0));
  }
  return result;
}
