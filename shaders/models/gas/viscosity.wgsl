// The viscosity grows as a power of the temperature, which is given as the squared speed of sound.
fn viscosity(temperature: real) -> real {
  return INVERSE_REYNOLDS * pow(temperature, 0.76);
}
