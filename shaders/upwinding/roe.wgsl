// Roe's scheme (1981). HyPar has Harten's entropy fix (1983) for speeds below HARTEN_WIDTH, which is too small to act.
// Harten and Hyman's fix (1983) takes its width from the spreading of each wave, and so leaves shocks and contacts alone.
fn upwind_fields(face: Face, fan: Fan, fields: State, axis: u32) -> State {
  var speeds = eigenvalues(fan.middle);
  for (var i = 0u; i < NVARS; i++) {
    let left = eigenvalues(fan.left)[i];
    let right = eigenvalues(fan.right)[i];
    let spread = max(speeds[i] - left, right - speeds[i]);
    // Only sound that spreads both ways can keep an expansion shock, so elsewhere a folder keeps HyPar's numbers.
    let is_transonic = left < 0.0 && right > 0.0 && speeds[i] != fan.middle.velocity[axis];
    speeds[i] = abs(speeds[i]);
    if (HARTEN_HYMAN && (!FIXES_ONLY_TRANSONIC || is_transonic)) {
      speeds[i] = max(speeds[i], spread);
    } else if (HARTEN_WIDTH > 0.0 && speeds[i] < HARTEN_WIDTH) {
      speeds[i] = 0.5 * (square(speeds[i]) / HARTEN_WIDTH + HARTEN_WIDTH);
    }
  }
  return characteristic_flux(face, fan, times(fields, speeds), axis);
}
