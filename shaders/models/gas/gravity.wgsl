// Gravity that keeps a hydrostatic atmosphere at rest to rounding (Xing and Shu, 2013; Ghosh and
// Constantinescu, 2016). In that atmosphere the density is 1 / cell.inverse_density, and the pressure is
// cell.pressure_ratio, each over its value where the potential is zero.

fn balanced_state(cell: Cell) -> State {
  var u = scaled(cell.inverse_density, cell.u);
  u[ENERGY] += ideal_internal_energy(gas_of(cell.u).pressure) * (1.0 / cell.pressure_ratio - cell.inverse_density);
  return u;
}

fn state_of_balanced(cell: Cell, balanced: State) -> State {
  var u = scaled(1.0 / cell.inverse_density, balanced);
  u[ENERGY] += ideal_internal_energy(gas_of(balanced).pressure) * (cell.pressure_ratio - 1.0 / cell.inverse_density);
  return u;
}

fn dissipation_scale(face: Face, axis: u32) -> State {
  let scale = max(face.left.pressure_ratio, face.right.pressure_ratio);
  var scales = filled(select(scale, 1.0, SCALE_ONE_WAVE));
  scales[1 + axis] = scale;
  return scales;
}

fn potentials(cell: Cell, axis: u32) -> array<State, 1> {
  var potential: State;
  potential[1 + axis] = cell.pressure_ratio;
  potential[ENERGY] = cell.pressure_ratio;
  return array<State, 1>(potential);
}

fn balanced_source(cell: Cell, slopes: array<State, 1>, axis: u32) -> State {
  var weight: State;
  weight[1 + axis] = cell.u[0];
  weight[ENERGY] = cell.u[1 + axis];
  return times(scaled(REFERENCE_RT * cell.inverse_density, weight), slopes[0]);
}
