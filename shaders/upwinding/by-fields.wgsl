// Characteristic upwinding. Each scheme gives `upwind_fields`, which upwinds the characteristic fields whose entry in
// `fields` is 1, and leaves a field with a 0 central.
fn upwind(face: Face, axis: u32) -> State {
  return upwind_fields(face, fan_of(face, axis), filled(1.0), axis);
}
