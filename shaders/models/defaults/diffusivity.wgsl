// A model without a parabolic term has no limit on its step from it.
fn diffusivity(cell: Cell, first: u32, second: u32) -> real {
  return 0.0;
}
