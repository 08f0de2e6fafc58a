// Local Lax-Friedrichs, wave by wave (Shu and Osher, 1989).
fn upwind(face: Face, axis: u32) -> State {
  let fan = fan_of(face, axis);
  var speeds: State;
  for (var i = 0u; i < NVARS; i++) {
    let range = speed_range(fan, i);
    speeds[i] = max(-range[0], range[1]);
  }
  return damped_by_waves(face, fan.middle, speeds, axis);
}
