// Boundaries for any model.

fn periodic(zone: Zone, ghost: Ghost) -> State {
  return ghost.periodic;
}

// No gradient across the face.
fn extrapolate(zone: Zone, ghost: Ghost) -> State {
  return ghost.mirror;
}

// A plane or an axis of symmetry.
fn symmetry(zone: Zone, ghost: Ghost) -> State {
  return reflected(ghost.mirror, zone.axis);
}

fn dirichlet(zone: Zone, ghost: Ghost) -> State {
  return zone.values;
}

// A given gradient across the face. The ghost's data is the change from its mirror point.
fn neumann(zone: Zone, ghost: Ghost) -> State {
  return plus(ghost.mirror, ghost.data);
}

// Zero on the face.
fn reflect(zone: Zone, ghost: Ghost) -> State {
  return scaled(-1.0, ghost.mirror);
}

// The polynomial through the points nearest to the face, by Newton's forward differences.
fn extrapolate_polynomial(zone: Zone, ghost: Ghost) -> State {
  var differences = ghost.inside;
  var total = differences[0];
  var binomial = 1.0;
  for (var order = 1u; order <= zone.degree; order++) {
    for (var k = 0u; k + order <= zone.degree; k++) {
      differences[k] = minus(differences[k + 1], differences[k]);
    }
    binomial *= (1.0 - ghost.depth - real(order)) / real(order);
    total = combine(total, binomial, differences[0]);
  }
  return total;
}

// Nothing crosses the face: the momentum across it turns round.
fn no_flux(zone: Zone, ghost: Ghost) -> State {
  var u = ghost.mirror;
  u[1 + zone.axis] = -u[1 + zone.axis];
  return u;
}
