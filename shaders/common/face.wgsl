// What an upwinding scheme sees of the face between two grid points.
struct Face {
  left: Cell,
  right: Cell,
  // The flux and the state, each interpolated to the face from its left and from its right.
  f_left: State,
  f_right: State,
  u_left: State,
  u_right: State,
}

// Differences in a unit near the size of the state, so that their squares stay within the range of f32.
fn in_units(d: Differences) -> Differences {
  return Differences(PER_UNIT * d[0], PER_UNIT * d[1], PER_UNIT * d[2], PER_UNIT * d[3], PER_UNIT * d[4]);
}

fn jump(face: Face) -> State {
  return minus(face.u_right, face.u_left);
}

// The central flux, less half of a dissipation.
fn dissipated(face: Face, dissipation: State) -> State {
  return scaled(0.5, minus(plus(face.f_left, face.f_right), dissipation));
}

// The flux of one wave whose speed lies between two bounds: from upwind where they agree in sign, and
// Lax-Friedrichs where they do not (Shu and Osher, 1989).
fn bounded_upwind(slowest: real, fastest: real, f_left: real, f_right: real, u_jump: real) -> real {
  if (slowest > 0.0) {
    return f_left;
  }
  if (fastest < 0.0) {
    return f_right;
  }
  return 0.5 * (f_left + f_right - max(-slowest, fastest) * u_jump);
}

// The derivative at a point, from the values on the faces below and above it.
fn face_difference(below: State, above: State, inverse_spacing: real) -> State {
  return scaled(inverse_spacing, minus(above, below));
}
