// Walls for shallow water.

fn behind_bank(zone: Zone, ghost: Ghost, slips: bool) -> State {
  return state_of(Water(ghost.mirror[0], wall_velocity(zone, velocity_of(ghost.mirror), slips)));
}

fn slip_wall(zone: Zone, ghost: Ghost) -> State {
  return behind_bank(zone, ghost, true);
}

fn noslip_wall(zone: Zone, ghost: Ghost) -> State {
  return behind_bank(zone, ghost, false);
}
