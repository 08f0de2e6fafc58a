// For models whose variables each move at a speed of their own.
fn wave_speed(cell: Cell, axis: u32) -> real {
  var fastest: real;
  for (var i = 0u; i < NVARS; i++) {
    fastest = max(fastest, abs(transport_speeds(cell, axis)[i]));
  }
  return fastest;
}

fn speed_span(cell: Cell, axis: u32) -> Span {
  let speeds = transport_speeds(cell, axis);
  var span = Span(speeds[0], speeds[0]);
  for (var i = 1u; i < NVARS; i++) {
    span = Span(min(span.slowest, speeds[i]), max(span.fastest, speeds[i]));
  }
  return span;
}
