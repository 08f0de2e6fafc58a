// The mean of the two points at the face.
fn interpolate(d: Steps, guide: Steps, from_left: bool) -> real {
  return 0.5 * d[2];
}
