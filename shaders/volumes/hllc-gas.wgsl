// HLLC, which adds the contact to HLL (Toro, Spruce and Speares, 1994).
fn total_pressure(u: State) -> real {
  return gas_of(u).pressure;
}

fn riemann_flux(face: Face, axis: u32) -> State {
  let contact = contact_of(face, axis);
  let flank = upwind_flank(contact);
  return across_wave(flank.f, flank.side, flank.speed, flank.u, compressed(flank, contact, axis));
}
