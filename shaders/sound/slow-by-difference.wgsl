// The flux without the sound is damped like the whole flux, less the damping that the sound has had.
fn slow_upwind(face: Face, references: array<State, 2>, axis: u32) -> State {
  let jump_alone = Face(face.left, face.right, filled(0.0), filled(0.0), face.u_left, face.u_right);
  return minus(upwind(face, axis), sound_upwind(jump_alone, references, axis));
}
