// For models whose variables each move at a speed of their own.
fn wave_speed(cell: Cell, axis: u32) -> real {
  var fastest: real;
  for (var i = 0u; i < NVARS; i++) {
    fastest = max(fastest, abs(transport_speeds(cell, axis)[i]));
  }
  return fastest;
}
