// The speeds of the slowest and of the fastest wave.
fn speed_span(cell: Cell, axis: u32) -> Span {
  return Span(-wave_speed(cell, axis), wave_speed(cell, axis));
}
