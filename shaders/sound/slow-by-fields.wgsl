// The flux without the sound is upwinded in the other characteristic fields of the reference.
fn slow_upwind(face: Face, references: array<State, 2>, axis: u32) -> State {
  let fan = fan_between(references[0], references[1], axis);
  return upwind_fields(face, fan, minus(filled(1.0), sound_fields(axis)), axis);
}
