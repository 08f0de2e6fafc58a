// Roe with a fix: each wave is upwinded, or gets Lax-Friedrichs where its speed changes sign (Shu and Osher, 1989).
fn upwind_fields(face: Face, fan: Fan, fields: State, axis: u32) -> State {
  let half_f_jump = to_characteristic(fan.middle, scaled(0.5, minus(face.f_right, face.f_left)));
  let u_jump = times(dissipation_scale(face, axis), to_characteristic(fan.middle, jump(face)));
  var departure: State;
  var speeds = eigenvalues(fan.middle);
  for (var i = 0u; i < NVARS; i++) {
    let range = eigenvalue_range(fan, i);
    departure[i] = bounded_upwind(fields[i] * range[0], fields[i] * range[1], -half_f_jump[i], half_f_jump[i], u_jump[i]);
    speeds[i] = select(max(-range[0], range[1]), abs(speeds[i]), range[0] > 0.0 || range[1] < 0.0);
  }
  // Each field has been damped at one of those speeds.
  let bounded = bounded_damping(fan, speeds);
  for (var i = 0u; i < NVARS; i++) {
    departure[i] *= select(1.0, bounded[i] / speeds[i], bounded[i] < speeds[i]);
  }
  return plus(mean(face.f_left, face.f_right), from_characteristic(fan.middle, departure));
}
