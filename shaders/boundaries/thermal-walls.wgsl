// No-slip walls that hold a temperature, or its gradient, on the face. The temperature is pressure over density.

fn behind_wall_at(zone: Zone, ghost: Ghost, temperature: real) -> State {
  var gas = behind_wall(zone, ghost, false);
  gas.density = gas.pressure / temperature;
  return state_of(gas);
}

fn mirror_temperature(ghost: Ghost) -> real {
  return ideal_temperature(ghost.mirror[0], gas_of(ghost.mirror).pressure);
}

// The ghost's data is the wall's temperature. The reflection about it stays above zero.
fn isothermal_wall(zone: Zone, ghost: Ghost) -> State {
  return behind_wall_at(zone, ghost, max(2.0 * ghost.data[0] - mirror_temperature(ghost), 0.25 * ghost.data[0]));
}

// The ghost's data is the rise of the temperature from its mirror point.
fn heated_wall(zone: Zone, ghost: Ghost) -> State {
  return behind_wall_at(zone, ghost, max(mirror_temperature(ghost) + ghost.data[0], 0.25 * mirror_temperature(ghost)));
}
