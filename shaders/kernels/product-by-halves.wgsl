// The rounding error of a product, from factors cut into halves of 12 bits, whose products are exact.
fn upper_half(a: f32) -> f32 {
  return bitcast<f32>(bitcast<u32>(a) & 0xfffff000u);
}

fn product_error(a: f32, b: f32, product: f32) -> f32 {
  let a_high = upper_half(a);
  let b_high = upper_half(b);
  let a_low = rounded(a - a_high);
  let b_low = rounded(b - b_high);
  return rounded(rounded(rounded(a_high * b_high - product) + a_high * b_low) + a_low * b_high) + a_low * b_low;
}
