// A gas takes hllc.wgsl as it is.
fn total_pressure(u: State) -> real {
  return gas_of(u).pressure;
}

fn riemann_flux(face: Face, axis: u32) -> State {
  return hllc_flux(face, axis);
}
