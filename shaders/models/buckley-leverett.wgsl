// Water that drives oil out of rock (Buckley and Leverett, 1942). State: the saturation of water.

// Stands for a saturation of zero, of which no power can be taken.
const TRACE = 1e-12;

fn flux(cell: Cell, axis: u32) -> State {
  let water = pow(clamp(cell.u[0], TRACE, 1.0), EXPONENTS[0]);
  let oil = VISCOSITY_RATIO * pow(clamp(1.0 - cell.u[0], TRACE, 1.0), EXPONENTS[1]);
  return State(VELOCITY[axis] * (water / (water + oil)));
}

// The flux is not convex, so the waves between two states can outrun those of both. This bounds them all.
fn wave_speed(cell: Cell, axis: u32) -> real {
  return abs(VELOCITY[axis]) * STEEPEST;
}

fn speed_span(cell: Cell, axis: u32) -> Span {
  return Span(min(VELOCITY[axis] * STEEPEST, 0.0), max(VELOCITY[axis] * STEEPEST, 0.0));
}
