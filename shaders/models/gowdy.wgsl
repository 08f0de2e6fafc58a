// Gowdy spacetimes on the three-torus (Berger and Garfinkle, 1998). State: P, Q, their rates, and lambda.
// cell.light is exp(-tau), the speed of light along theta.

fn wave_speed(cell: Cell, axis: u32) -> real {
  return cell.light;
}

fn rate(cell: Cell, first: Gradient, second: Hessian) -> State {
  let p_rate = cell.u[2];
  let q_rate = cell.u[3];
  let p_slope = cell.light * first[0][0];
  let q_slope = cell.light * first[0][1];
  let coupling = exp(2.0 * cell.u[0]);
  return State(
    p_rate,
    q_rate,
    square(cell.light) * second[0][0][0] + coupling * (square(q_rate) - square(q_slope)),
    square(cell.light) * second[0][0][1] + 2.0 * (p_slope * q_slope - p_rate * q_rate),
    -(square(p_rate) + square(p_slope) + coupling * (square(q_rate) + square(q_slope))),
  );
}
