// Walls for a gas.

fn behind_wall(zone: Zone, ghost: Ghost, slips: bool) -> Gas {
  let gas = gas_of(ghost.mirror);
  return Gas(gas.density, wall_velocity(zone, gas.velocity, slips), gas.pressure);
}

fn slip_wall(zone: Zone, ghost: Ghost) -> State {
  return state_of(behind_wall(zone, ghost, true));
}

fn noslip_wall(zone: Zone, ghost: Ghost) -> State {
  return state_of(behind_wall(zone, ghost, false));
}
