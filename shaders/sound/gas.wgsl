// The stiff part of a gas's flux: its two sound waves, linearised about a reference state, which is the state at the
// start of the step (Ghosh and Constantinescu, 2016).

fn sound_fields(axis: u32) -> State {
  return plus(unit(1 + axis), unit(ENERGY));
}

fn sound_flux(cell: Cell, reference: State, axis: u32) -> State {
  let eigen = eigensystem_at(reference, axis);
  let speeds = times(sound_fields(axis), eigenvalues(eigen));
  return from_characteristic(eigen, times(speeds, to_characteristic(eigen, cell.u)));
}

// `references` are the reference states of the points on the left and on the right.
fn sound_upwind(face: Face, references: array<State, 2>, axis: u32) -> State {
  var fan = fan_between(references[0], references[1], axis);
  if (SOUND_FAN_FROM_STAGE) {
    // On one axis, HyPar takes only the middle of the fan from the reference.
    fan = Fan(eigensystem_at(face.left.u, axis), fan.middle, eigensystem_at(face.right.u, axis));
  }
  return upwind_fields(face, fan, sound_fields(axis), axis);
}

fn flow_speed(cell: Cell, axis: u32) -> real {
  return abs(gas_of(cell.u).velocity[axis]);
}
