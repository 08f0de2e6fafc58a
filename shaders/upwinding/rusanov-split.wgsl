// Rusanov's scheme for a gas with its sound waves split off: only they are damped at the speed of sound
// (Ghosh and Constantinescu, 2016).
fn upwind_fields(face: Face, fan: Fan, fields: State, axis: u32) -> State {
  let flow = eigenvalue_range(fan, ENTROPY_WAVE);
  var speeds = filled(max(-flow[0], flow[1]));
  speeds[1 + axis] = fan_speed(fan);
  speeds[ENERGY] = fan_speed(fan);
  return characteristic_flux(face, fan, times(fields, speeds), axis);
}
