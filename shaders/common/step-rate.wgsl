// What limits the time step. A rate is one over the step that it allows at a CFL number of 1.

// The derivatives of a state by each variable.
alias Jacobian = array<State, NVARS>;

// A root or a logarithm has slopes without bound near zero, where they change next to nothing. So a slope is at most twice
// that over this change of a variable, which has the scale `size`.
fn secant_increment(value: real, size: real) -> real {
  return 1e-3 * abs(value) + 1e-6 * size;
}

// Nothing is known of a variable that has had no size, unless it is still zero.
fn capped_slope(slope: real, change: real, value: real, size: real) -> real {
  let cap = 2.0 * abs(change) / secant_increment(value, size);
  return select(select(0.0, slope, value == 0.0), clamp(slope, -cap, cap), size > 0.0);
}

// The slope of a source between two values of a variable. A jump counts as spread over a small part of the variable's scale.
fn secant_rate(sources: array<real, 2>, values: array<real, 2>, size: real) -> real {
  let change = max(abs(values[1] - values[0]), 0.02 * size);
  let slope = abs(sources[1] - sources[0]) / change;
  return select(0.0, slope, change > 0.0 && slope > 0.0);
}

// The fastest oscillation between two variables that is hardly damped.
fn turning_rate(jacobian: Jacobian) -> real {
  var squared: real;
  for (var i = 0u; i < NVARS; i++) {
    for (var j = 0u; j < i; j++) {
      squared = max(squared, -jacobian[i][j] * jacobian[j][i] - square(4.0 * (jacobian[i][i] + jacobian[j][j])));
    }
  }
  return sqrt(squared);
}

// An estimate from the cycles of one, two and three variables, which does not depend on their units. It takes the sizes of the entries.
fn spectral_radius(jacobian: Jacobian) -> real {
  var radius: real;
  for (var i = 0u; i < NVARS; i++) {
    var pairs = jacobian[i][i];
    var triples: real;
    for (var j = 0u; j < NVARS; j++) {
      if (j != i) {
        pairs += sqrt(jacobian[i][j]) * sqrt(jacobian[j][i]);
        for (var k = 0u; k < NVARS && NVARS <= 8u; k++) {
          triples += select(0.0, jacobian[i][j] * jacobian[j][k] * jacobian[k][i], k != i && k != j);
        }
      }
    }
    radius = max(radius, pairs + select(0.0, pow(select(1.0, triples, triples > 0.0), 1.0 / 3.0), triples > 0.0));
  }
  return radius;
}

fn wave_rate(cell: Cell, inverse_spacing: Vector) -> real {
  var rate: real;
  for (var axis = 0u; axis < NDIMS; axis++) {
    rate += (wave_speed(cell, axis) + 0.5 * KO_STRENGTH) * inverse_spacing[axis];
  }
  return rate;
}

// The part of `wave_rate` that moves any one wave. The flow adds up over the axes, but sound has one direction.
fn travel_rate(cell: Cell, inverse_spacing: Vector) -> real {
  var flow: real;
  var sound: real;
  for (var axis = 0u; axis < NDIMS; axis++) {
    let span = speed_span(cell, axis);
    let reach = select(0.5 * (span.fastest - span.slowest), 0.0, NVARS == 1u);
    flow += (max(span.fastest, -span.slowest) - reach) * inverse_spacing[axis];
    sound += square(reach * inverse_spacing[axis]);
  }
  return flow + sqrt(sound);
}

// The rate of a diffusivity of 1 along a pair of axes.
fn unit_diffusion_rate(inverse_spacing: Vector, first: u32, second: u32) -> real {
  return select(3.5, 2.0, PARABOLIC_ORDER == 2u) * inverse_spacing[first] * inverse_spacing[second];
}

// `rates` holds the rates of the waves, of the diffusion and of the sources.
fn stable_rate(rates: array<real, 3>) -> real {
  return rates[0] + rates[1] + rates[2];
}

// The weights are for the stability of the waves, for the stability of the diffusion and the sources, and for the accuracy of the sources.
fn accurate_rate(rates: array<real, 3>, weights: array<real, 3>) -> real {
  return max(weights[0] * rates[0] + weights[1] * (rates[1] + rates[2]), weights[2] * rates[2]);
}
