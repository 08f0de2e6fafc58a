// The value upwind of the face.
fn interpolate(d: Steps, guide: Steps, from_left: bool) -> real {
  return 0.0;
}
