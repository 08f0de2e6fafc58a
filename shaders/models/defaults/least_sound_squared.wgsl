// At most the square of half the span of a cell's waves. A model gives its own where that is much cheaper than the span.
fn least_sound_squared(cell: Cell, axis: u32) -> real {
  let span = speed_span(cell, axis);
  return square(0.5 * (span.fastest - span.slowest));
}
