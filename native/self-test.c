// Whether the compiler has kept to IEEE arithmetic, and each vector operation does to every lane what it should.
static int has_bits(Real got, Real wanted) { return __builtin_memcmp(&got, &wanted, sizeof got) == 0; }

// The compiler cannot see through these, so it cannot work the answers out beforehand.
static Real hidden(double value) {
  volatile double copy = value;
  return splat(copy);
}

EXPORT int self_test(void) {
  Real one = hidden(1), tiny = hidden(0x1p-30), nan = hidden(__builtin_nan("")), lanes = ramp(0, 1, LANES) * one;
  Real is_first = op_less(lanes, one);
  return has_bits((one + tiny) * (one - tiny) - one, splat(0))                 // not fused
         && has_bits(one + tiny * tiny - one, splat(0))                        // not reordered
         && has_bits(hidden(0x1p-1022) * 0.25 * hidden(4), splat(0x1p-1022))   // nothing flushed to zero
         && has_bits(hidden(5) / 3, splat(5.0 / 3))                            // no product with a reciprocal
         && has_bits(op_sqrt(lanes * lanes), lanes)
         && has_bits(op_floor(lanes - 0.25), lanes - 1)
         && has_bits(op_min(lanes, nan), lanes) && has_bits(op_min(lanes + 1, lanes), lanes)
         && has_bits(op_max(lanes, nan), lanes) && has_bits(op_max(lanes - 1, lanes), lanes)
         && has_bits(op_select(is_first, lanes + 1, lanes), op_max(lanes, one))
         && has_bits(op_ldexp(one, op_exponent(hidden(-5))), splat(8))
         && lanes_of(is_first) == 1 && lanes_of(op_not(is_first)) == ALL_LANES - 1 && lanes_of(op_finite(nan)) == 0;
}
