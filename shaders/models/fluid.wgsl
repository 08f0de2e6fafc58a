// What a gas, a plasma and water share. Each state has a mass, and then its momenta.

// The density or the depth, as a divisor. Without wetting and drying, DRY_DEPTH is 0.
fn floored_mass(u: State) -> real {
  return select(u[0], max(u[0], DRY_DEPTH), DRY_DEPTH > 0.0);
}

// Under a symmetry, a ring stretches as it moves outwards.
fn hoop_strain(radial_velocity: real, radius: real) -> real {
  return select(0.0, radial_velocity / radius, CURVED_AXES > 0u && radius != 0.0);
}

// The divergence of the velocity. `gradient` has the velocity's derivatives in the places of the momenta.
fn dilatation(gradient: Gradient, hoop: real) -> real {
  var total = real(CURVED_AXES) * hoop;
  for (var k = 0u; k < NDIMS; k++) {
    total += gradient[k][1 + k];
  }
  return total;
}
