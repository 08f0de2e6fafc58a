// Roe with a fix: each wave is upwinded, or gets Lax-Friedrichs where its speed changes sign (Shu and Osher, 1989).
fn upwind(face: Face, axis: u32) -> State {
  let fan = fan_of(face, axis);
  let half_gap = to_waves(fan.middle, scaled(0.5, minus(face.f_right, face.f_left)));
  let step = times(dissipation_scale(face, axis), to_waves(fan.middle, jump(face)));
  var departure: State;
  for (var i = 0u; i < NVARS; i++) {
    let range = speed_range(fan, i);
    departure[i] = bounded_upwind(range[0], range[1], -half_gap[i], half_gap[i], step[i]);
  }
  return plus(mean(face.f_left, face.f_right), from_waves(fan.middle, departure));
}
