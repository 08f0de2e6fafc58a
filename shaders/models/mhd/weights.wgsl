// The weights of weno5. If each variable chose its own stencil, the waves of a shock would come apart, and ring. So the
// indicators of each get a common part, which is the velocity's indicator. A jump without motion adds nothing to that part,
// since sound would grow on weights that stay one-sided at a contact.

// How much the common part counts.
const COUPLING = 6.0;

fn coupling_variables(u: State) -> Triple {
  return plasma_of(u).velocity;
}

// `d` and `v` are the differences of the state and of the velocity around a cell, whose state is `u`.
fn coupled_weights(u: State, d: array<Differences, NVARS>, v: array<Differences, 3>) -> array<array<real, 3>, NVARS> {
  let motion = vector_indicators(v[0], v[1], v[2]);
  // The factors give the velocity the unit of each variable. For the field and the energy they follow the gas pressure,
  // so that at low beta their small changes keep their own weights, and make no holes in that pressure.
  let density = PER_DIFFERENCE * u[0];
  let gas = PER_DIFFERENCE * GAMMA * plasma_of(u).pressure;
  let slowness = u[0] / stiffness_of(u);
  let mass = smoothness_indicators(in_units(d[0]), 0.0);
  let momentum = vector_indicators(in_units(d[1]), in_units(d[2]), in_units(d[3]));
  let field = vector_indicators(in_units(d[FIELD]), in_units(d[FIELD + 1u]), in_units(d[FIELD + 2u]));
  let energy = smoothness_indicators(in_units(d[ENERGY]), 0.0);

  var weights: array<array<real, 3>, NVARS>;
  weights[0] = weights_of(combine_indicators(mass, COUPLING * square(density) * slowness, motion));
  weights[ENERGY] = weights_of(combine_indicators(energy, COUPLING * gas * density, motion));
  for (var k = 0u; k < 3u; k++) {
    weights[1 + k] = weights_of(combine_indicators(momentum, COUPLING * square(density), motion));
    weights[FIELD + k] = weights_of(combine_indicators(field, COUPLING * gas * slowness * PER_DIFFERENCE, motion));
  }
  return weights;
}
