// Local Lax-Friedrichs, in each characteristic field (Shu and Osher, 1989).
fn upwind_fields(face: Face, fan: Fan, fields: State, axis: u32) -> State {
  var speeds: State;
  for (var i = 0u; i < NVARS; i++) {
    let range = eigenvalue_range(fan, i);
    speeds[i] = fields[i] * max(-range[0], range[1]);
  }
  return characteristic_flux(face, fan, speeds, axis);
}
