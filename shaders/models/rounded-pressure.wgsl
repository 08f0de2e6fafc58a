// In cold, fast flow, and in a strong field, the internal energy can be smaller than the rounding of the total.

// It is raised to this many roundings, unless it is further below zero than rounding explains.
const LEAST_ROUNDINGS = 2.0;
const MOST_ROUNDINGS = 64.0;

fn without_rounding(u: State) -> State {
  let rounding = MACHINE_EPSILON * u[ENERGY];
  let lack = LEAST_ROUNDINGS * rounding - ideal_internal_energy(positive_values(u)[1]);
  return combine(u, select(0.0, lack, lack > 0.0 && lack < MOST_ROUNDINGS * rounding), unit(ENERGY));
}
