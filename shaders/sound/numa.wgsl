// The stiff part of NUMA's flux, which is linearised about the atmosphere at rest (Giraldo, Restelli and Läuter, 2010).

fn sound_flux(cell: Cell, reference: State, axis: u32) -> State {
  var f: State;
  f[0] = cell.u[1 + axis];
  f[1 + axis] = GAMMA * cell.rest_pressure / cell.rest_heat * balanced_state(cell)[HEAT];
  f[HEAT] = cell.rest_heat / cell.rest_density * cell.u[1 + axis];
  return f;
}

// On three axes, HyPar adds the speed of the interpolated state `u`.
fn linear_sound_speed(cell: Cell, u: State, axis: u32) -> real {
  let flow = select(0.0, abs(u[1 + axis] / (cell.rest_density + u[0])), FLOW_IN_SOUND_SPEED);
  return flow + sqrt(GAMMA * GAS_CONSTANT * cell.exner * cell.rest_heat / cell.rest_density);
}

fn sound_upwind(face: Face, references: array<State, 2>, axis: u32) -> State {
  let speed = max(linear_sound_speed(face.left, face.u_left, axis), linear_sound_speed(face.right, face.u_right, axis));
  return dissipated(face, scaled(speed, sound_jump(face, axis)));
}

// The part of the jump that is sound: that of the pressure and of the normal momentum. HyPar takes all of it.
fn sound_jump(face: Face, axis: u32) -> State {
  let whole = jump(face);
  if (DAMPED_WARMTH) {
    return whole;
  }
  var part: State;
  part[0] = whole[HEAT] * (face.left.rest_density + face.right.rest_density) / (face.left.rest_heat + face.right.rest_heat);
  part[1 + axis] = whole[1 + axis];
  part[HEAT] = whole[HEAT];
  return part;
}

fn flow_speed(cell: Cell, axis: u32) -> real {
  return abs(specific_values(cell)[1 + axis]);
}
