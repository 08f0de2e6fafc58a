// The equation of state of an ideal gas, for all models that have one. The internal energy is that of a unit of volume.

fn ideal_pressure(internal_energy: real) -> real {
  return (GAMMA - 1.0) * internal_energy;
}

fn ideal_internal_energy(pressure: real) -> real {
  return pressure / (GAMMA - 1.0);
}

fn ideal_sound_speed_squared(density: real, pressure: real) -> real {
  return GAMMA * pressure * (1.0 / density);
}

// In units in which the gas constant is 1.
fn ideal_temperature(density: real, pressure: real) -> real {
  return pressure / density;
}

// Over the specific heat at constant volume.
fn ideal_entropy(density: real, pressure: real) -> real {
  return log(pressure) - GAMMA * log(density);
}
