// A factor on the dissipation of each wave, for models that balance a source.
fn dissipation_scale(face: Face, axis: u32) -> State {
  return filled(1.0);
}
