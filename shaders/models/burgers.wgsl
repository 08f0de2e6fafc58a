// The inviscid Burgers equation (Burgers, 1948), for each variable and along each axis.
fn flux(cell: Cell, axis: u32) -> State {
  return scaled(0.5, times(cell.u, cell.u));
}

fn transport_speeds(cell: Cell, axis: u32) -> State {
  return cell.u;
}
