// A model without a flux has no waves.
fn wave_speed(cell: Cell, axis: u32) -> real {
  return 0.0;
}
