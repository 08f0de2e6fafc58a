// Local Lax-Friedrichs, in each characteristic field (Shu and Osher, 1989).
fn upwind(face: Face, axis: u32) -> State {
  let fan = fan_of(face, axis);
  var speeds: State;
  for (var i = 0u; i < NVARS; i++) {
    let range = eigenvalue_range(fan, i);
    speeds[i] = max(-range[0], range[1]);
  }
  return characteristic_flux(face, fan.middle, speeds, axis);
}
