// The source that draws the state inside a sponge towards the zone's values.
fn sponge(u: State, values: State, strength: real) -> State {
  return scaled(strength, minus(values, u));
}
