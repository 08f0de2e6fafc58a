// Compact second derivatives (Lele, 1992), as differences of gradients at the faces, so that they conserve.
// The two faces at the ends of a line are explicit.
fn compact_gradient(d: Differences, at_end: bool) -> Row {
  if (at_end) {
    return explicit_row(central_gradient(d));
  }
  if (PARABOLIC_ORDER == 4u) {
    return Row(1.0, 10.0, 1.0, 12.0 * d[2]);
  }
  return Row(8.0, 44.0, 8.0, 54.0 * d[2] + 3.0 * (d[1] + d[3]));
}
