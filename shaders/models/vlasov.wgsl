// Vlasov's equation, f_t + v f_x + E f_v = 0. The logarithm of f obeys it too.

// The speed along an axis does not change along it. These are its values on this line and on the two beside it.
fn speeds_around(cell: Cell, axis: u32) -> array<real, 3> {
  if (axis == 0u) {
    return cell.velocity;
  }
  return cell.electric;
}

fn flux(cell: Cell, axis: u32) -> State {
  return scaled(speeds_around(cell, axis)[1], cell.u);
}

fn wave_speed(cell: Cell, axis: u32) -> real {
  return abs(speeds_around(cell, axis)[1]);
}

// Upwinds only where all three speeds agree in sign.
fn upwind(face: Face, axis: u32) -> State {
  let speeds = speeds_around(face.left, axis);
  let slowest = min(min(speeds[0], speeds[1]), speeds[2]);
  let fastest = max(max(speeds[0], speeds[1]), speeds[2]);
  return State(bounded_upwind(slowest, fastest, face.f_left[0], face.f_right[0], jump(face)[0]));
}

// The point's part of the charge density.
fn charge(cell: Cell) -> real {
  return select(cell.u[0], exp(cell.u[0]), LOG_FORM) * cell.spacing[1];
}
