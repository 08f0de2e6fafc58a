// A gas around an immersed body. Points just inside the body mirror a probe in the gas, as ghost points do.

// The corners of the grid cell that holds a point, first axis fastest, and the point's place in that cell.
struct Probe {
  corners: array<State, 8>,
  fraction: Vector,
}

fn probed(probe: Probe) -> State {
  var values = probe.corners;
  var count = 8u;
  for (var axis = 0u; axis < NDIMS; axis++) {
    count /= 2u;
    for (var k = 0u; k < count; k++) {
      values[k] = combine(values[2 * k], probe.fraction[axis], minus(values[2 * k + 1], values[2 * k]));
    }
  }
  return values[0];
}

// `ratio` is the point's distance from the wall over the probe's. `ramp` grows from 0 to 1 as the body appears.
fn immersed_wall(u: State, probe: Probe, ratio: real, ramp: real) -> State {
  let outside = gas_of(probed(probe));
  var density = outside.density;
  if (WALL_TEMPERATURE > 0.0) {
    let mirrored = (1.0 + ratio) * WALL_TEMPERATURE - ratio * outside.pressure / outside.density;
    let wild = mirrored < WALL_TEMPERATURE / WALL_TOLERANCE || mirrored > WALL_TEMPERATURE * WALL_TOLERANCE;
    density = outside.pressure / select(mirrored, WALL_TEMPERATURE, wild);
  }
  var gas = gas_of(u);
  gas.density = ramp * density + (1.0 - ramp) * gas.density;
  gas.pressure = ramp * outside.pressure + (1.0 - ramp) * gas.pressure;
  for (var k = 0u; k < NDIMS; k++) {
    gas.velocity[k] = (1.0 - ramp) * gas.velocity[k] - ramp * ratio * outside.velocity[k];
  }
  return state_of(gas);
}

// The same point behind a wall that slips, where the velocity along the wall is the probe's.
fn with_slip(stuck: State, probe: Probe, normal: Vector, ratio: real, ramp: real) -> State {
  let outside = gas_of(probed(probe)).velocity;
  var gas = gas_of(stuck);
  for (var k = 0u; k < NDIMS; k++) {
    gas.velocity[k] += ramp * (1.0 + ratio) * (outside[k] - inner(outside, normal) * normal[k]);
  }
  return state_of(gas);
}

// The flux of momentum, less what the flux of mass carries. Gas that slides along a staircase of faces enters some and
// leaves others, and what is left over would count as a force.
fn face_traction(flux: State, left: State, right: State) -> State {
  return combine(flux, -flux[0] / (left[0] + right[0]), plus(left, right));
}

// The pressure and the temperature, each interpolated by itself.
fn probed_heat(probe: Probe) -> State {
  var derived = probe;
  for (var k = 0u; k < 8u; k++) {
    let gas = gas_of(probe.corners[k]);
    derived.corners[k] = combine(scaled(gas.pressure, unit(0u)), ideal_temperature(gas.density, gas.pressure), unit(1u));
  }
  return probed(derived);
}

// On a facet: pressure, temperature, their normal derivatives, the shear stress, and its size.
// A gradient is `slope` times the change from the probe on the wall to the one near it.
fn surface_values(wall: Probe, near: Probe, normal: Vector, slope: Vector) -> array<real, 8> {
  let heat = probed_heat(wall);
  let heat_slope = scaled(inner(slope, normal), minus(probed_heat(near), heat));
  let gas = gas_of(probed(wall));
  var change = gas_of(probed(near)).velocity;
  for (var k = 0u; k < NDIMS; k++) {
    change[k] -= gas.velocity[k];
  }
  var stress: Vector;
  for (var k = 0u; k < NDIMS; k++) {
    stress[k] = viscosity(sound_speed_squared(gas)) * (change[k] * inner(slope, normal) + slope[k] * inner(change, normal));
  }
  return array<real, 8>(heat[0], heat[1], heat_slope[0], heat_slope[1], stress[0], stress[1], stress[2], sqrt(inner(stress, stress)));
}
