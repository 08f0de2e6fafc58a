// The viscosity grows as a power of the temperature, and so of the squared speed of sound.
fn viscosity(sound_squared: real) -> real {
  return INVERSE_REYNOLDS * pow(sound_squared, 0.76);
}
