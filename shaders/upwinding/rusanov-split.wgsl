// Rusanov's scheme for a gas with its sound waves split off: only they are damped at the speed of sound
// (Ghosh and Constantinescu, 2016).
fn upwind(face: Face, axis: u32) -> State {
  let fan = fan_of(face, axis);
  let flow = eigenvalue_range(fan, ENTROPY_WAVE);
  var speeds = filled(max(-flow[0], flow[1]));
  speeds[1 + axis] = face_speed(face, axis);
  speeds[ENERGY] = face_speed(face, axis);
  return characteristic_flux(face, fan.middle, speeds, axis);
}
