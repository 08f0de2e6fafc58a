// Walls for shallow water.

fn behind_bank(zone: Zone, ghost: Ghost, slips: bool) -> State {
  let velocity = wall_velocity(zone, velocity_of(ghost.mirror), slips);
  var u = ghost.mirror;
  for (var k = 0u; k < NDIMS; k++) {
    u[1 + k] = u[0] * velocity[k];
  }
  return u;
}

fn shallow_water_slip_wall(zone: Zone, ghost: Ghost) -> State {
  return behind_bank(zone, ghost, true);
}

fn shallow_water_noslip_wall(zone: Zone, ghost: Ghost) -> State {
  return behind_bank(zone, ghost, false);
}
