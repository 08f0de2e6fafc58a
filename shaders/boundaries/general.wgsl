// Boundaries for any model.

fn periodic(zone: Zone, ghost: Ghost) -> State {
  return ghost.periodic;
}

// No gradient across the face.
fn extrapolate(zone: Zone, ghost: Ghost) -> State {
  return ghost.mirror;
}

fn dirichlet(zone: Zone, ghost: Ghost) -> State {
  return zone.values;
}
