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

// The zone's data is the temperature, as pressure over density.
fn behind_thermal_wall(zone: Zone, ghost: Ghost, slips: bool) -> State {
  var gas = behind_wall(zone, ghost, slips);
  gas.pressure = gas.density * ghost.data[0];
  return state_of(gas);
}

fn thermal_slip_wall(zone: Zone, ghost: Ghost) -> State {
  return behind_thermal_wall(zone, ghost, true);
}

fn thermal_noslip_wall(zone: Zone, ghost: Ghost) -> State {
  return behind_thermal_wall(zone, ghost, false);
}
