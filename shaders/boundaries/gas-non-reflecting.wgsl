// An open side of a gas. Beyond it lies undisturbed gas, the zone's values, and whatever the flow has carried out. The
// state inside is continued to the ghost points, and corrected so that only a wave that leaves parts it from that gas.

// The degree of the continuation. Its error in a vortex's velocity makes rho c times as much pressure, so it must be high.
const CONTINUED_DEGREE = 4u;
// For the entropy and the velocity along the face that the far field gives, so high a degree would be unstable.
const INFLOW_DEGREE = 3u;
// It gives way to constant values where its last difference is more than this part of the first two, but for rounding,
// and where a cell's Peclet number is less than twice this.
const SMOOTH_PART = 0.25;
const LEAST_PECLET = 4.0;

// What a side remembers of the flow that has left: how it differs from the zone's values just beyond the face.
struct FarField {
  // The relative excess of density at the same pressure.
  entropy: real,
  velocity: Vector,
  pressure: real,
  // The outward velocity that sound adds as it spreads, or meets the face at an angle.
  spread: real,
  // The recent mean of the velocity that leaving waves have had.
  backlog: real,
}

// Along the normal, at the face.
struct Normal {
  spacing: real,
  length: real,
  // The sum of the inverse spacings along the face.
  fineness: real,
  diffusivity: real,
  // The number of curved axes over the radius, where waves spread. Otherwise it is 0.
  curvature: real,
  // 1 where nothing else holds the pressure, or else 0.
  holds_pressure: real,
}

fn gas_primitives(gas: Gas) -> State {
  var q: State;
  q[0] = gas.density;
  for (var k = 0u; k < NDIMS; k++) {
    q[1 + k] = gas.velocity[k];
  }
  q[ENERGY] = gas.pressure;
  return q;
}

fn gas_with(q: State) -> Gas {
  var velocity: Vector;
  for (var k = 0u; k < NDIMS; k++) {
    velocity[k] = q[1 + k];
  }
  return Gas(q[0], velocity, q[ENERGY]);
}

fn outflow_of(zone: Zone, gas: Gas) -> real {
  return -zone.inward * gas.velocity[zone.axis];
}

// The backward differences of the primitives at the last point, by their order.
fn differences_at_face(inside: array<State, 8>) -> array<State, 5> {
  var d: array<State, 5>;
  for (var k = 0u; k <= CONTINUED_DEGREE; k++) {
    d[k] = gas_primitives(gas_of(inside[k]));
  }
  for (var order = 1u; order <= CONTINUED_DEGREE; order++) {
    for (var k = 0u; k + order <= CONTINUED_DEGREE; k++) {
      d[CONTINUED_DEGREE - k] = minus(d[CONTINUED_DEGREE - k - 1], d[CONTINUED_DEGREE - k]);
    }
  }
  return d;
}

// The size of a change of the primitives, as a part of the state.
fn relative_size(gas: Gas, change: State) -> real {
  var total = abs(change[0]) / gas.density + abs(change[ENERGY]) / gas.pressure;
  for (var k = 0u; k < NDIMS; k++) {
    total += abs(change[1 + k]) / sqrt(sound_speed_squared(gas));
  }
  return total;
}

// The primitives at some cells beyond the last point, by Newton's backward formula. They stay constant at a shock, at a
// contact, in noise of the grid's own scale, and where diffusion would amplify their errors.
fn continued(inside: array<State, 8>, normal: Normal, depth: real, degree: u32) -> State {
  let d = differences_at_face(inside);
  let gas = gas_with(d[0]);
  let first = relative_size(gas, d[1]) + relative_size(gas, d[2]);
  let smoothness_indicator = relative_size(gas, d[CONTINUED_DEGREE]) / (SMOOTH_PART * first + 100.0 * MACHINE_EPSILON);
  let reach = sqrt(inner(gas.velocity, gas.velocity)) * normal.spacing;
  let peclet = select(2.0 * LEAST_PECLET, reach / normal.diffusivity, 2.0 * LEAST_PECLET * normal.diffusivity > reach);
  var weight = clamp(2.0 - smoothness_indicator, 0.0, 1.0) * clamp(peclet / LEAST_PECLET - 1.0, 0.0, 1.0);
  var change: State;
  for (var order = 1u; order <= degree; order++) {
    weight *= (depth + real(order) - 1.0) / real(order);
    change = combine(change, weight, d[order]);
  }
  let stays_positive = change[0] > -0.5 * gas.density && change[ENERGY] > -0.5 * gas.pressure;
  return select(d[0], plus(d[0], change), stays_positive);
}

// A shock or a rarefaction that runs into gas: the density behind it, the velocity that it adds, and the speed of its
// front through that gas (Toro, Riemann Solvers and Numerical Methods for Fluid Dynamics, sections 3.1 and 4.2).
struct Wave {
  density: real,
  velocity: real,
  speed: real,
}

fn wave_into(ahead: Gas, pressure: real) -> Wave {
  let sound = sqrt(sound_speed_squared(ahead));
  let excess = max((pressure - ahead.pressure) / ahead.pressure, MACHINE_EPSILON - 1.0);
  if (excess >= 0.0) {
    let mach = sqrt(1.0 + (GAMMA + 1.0) / (2.0 * GAMMA) * excess);
    let velocity = sound * excess / (GAMMA * mach);
    return Wave(ahead.density / (1.0 - velocity / (mach * sound)), velocity, mach * sound);
  }
  let cooling = pow(1.0 + excess, (GAMMA - 1.0) / (2.0 * GAMMA));
  return Wave(ahead.density * (1.0 + excess) / square(cooling), 2.0 * sound / (GAMMA - 1.0) * (cooling - 1.0), sound);
}

// The pressure at which gas that is sucked in reaches the speed of sound. No lower one reaches the face.
fn choking_pressure(zone: Zone, far: Gas) -> real {
  let cooling = (2.0 - (GAMMA - 1.0) * outflow_of(zone, far) / sqrt(sound_speed_squared(far))) / (GAMMA + 1.0);
  return far.pressure * pow(clamp(cooling, 0.01, 1.0), 2.0 * GAMMA / (GAMMA - 1.0));
}

fn along_squared(zone: Zone, velocity: Vector) -> real {
  var along = velocity;
  along[zone.axis] = 0.0;
  return inner(along, along);
}

// The squared Mach number of the undisturbed flow along the face. From 1 on, the side remembers nothing.
fn sliding_mach_squared(zone: Zone, far: Gas) -> real {
  return along_squared(zone, far.velocity) / sound_speed_squared(far);
}

// In such a supersonic stream, the cosine of a wave's angle to the normal. A wave adds its velocity in its own direction, so the part along the face
// gives the sine. That is at most the sine of a wave that stands in the stream, as an oblique shock does.
fn cosine_of(zone: Zone, far: Gas, gas: Gas, wave: Wave) -> real {
  let added = gas_with(minus(gas_primitives(gas), gas_primitives(far))).velocity;
  let most = square(wave.speed) / max(along_squared(zone, far.velocity), square(wave.speed) / 0.75);
  let sine = along_squared(zone, added) / max(square(wave.velocity), square(MACHINE_EPSILON * wave.speed));
  return select(1.0, sqrt(1.0 - min(sine, most)), sliding_mach_squared(zone, far) >= 1.0);
}

// Whether gas beyond the face has the entropy and the velocity along it of the far field, and not those from inside: where
// it flows in, and where the undisturbed flow carries them out, unless that is far too slow to keep up.
fn is_outer_gas(zone: Zone, velocity: Vector) -> bool {
  return -zone.inward * velocity[zone.axis] < 20.0 * max(outflow_of(zone, gas_of(zone.values)), 0.0);
}

// The gas beyond the face that differs from the gas outside by a wave that leaves, and keeps what else it can of `gas`.
fn behind_leaving_wave(zone: Zone, gas: Gas, far_field: FarField) -> Gas {
  let far = gas_of(zone.values);
  let pressure = max(gas.pressure, choking_pressure(zone, far) + far_field.pressure);
  let wave = wave_into(far, pressure - far_field.pressure);
  if (outflow_of(zone, far) + wave.speed < 0.0) {
    return far;
  }
  var velocity: Vector;
  for (var k = 0u; k < NDIMS; k++) {
    velocity[k] = far.velocity[k] + far_field.velocity[k];
  }
  velocity[zone.axis] -= zone.inward * (cosine_of(zone, far, gas, wave) * wave.velocity + far_field.spread);
  if (is_outer_gas(zone, velocity)) {
    return Gas(wave_into(far, pressure).density * max(1.0 + far_field.entropy, 0.01), velocity, pressure);
  }
  var behind = Gas(gas.density, gas.velocity, pressure);
  behind.velocity[zone.axis] = velocity[zone.axis];
  return behind;
}

fn leaves_supersonically(zone: Zone, gas: Gas) -> bool {
  return outflow_of(zone, gas) >= sqrt(sound_speed_squared(gas));
}

fn change_from_first(ghost: Ghost, normal: Normal, degree: u32) -> State {
  return minus(continued(ghost.inside, normal, ghost.depth, degree), continued(ghost.inside, normal, 1.0, degree));
}

// The first ghost point is corrected, and the others go on from it. `corner` is -1 or 1 along an axis where the point is
// beyond another open side too. Where the flow leaves by both, it is only continued.
fn non_reflecting(zone: Zone, ghost: Ghost, normal: Normal, far_field: FarField, corner: Vector) -> State {
  let next = gas_with(continued(ghost.inside, normal, 1.0, CONTINUED_DEGREE));
  let far = gas_of(zone.values);
  let is_free = leaves_supersonically(zone, gas_of(ghost.inside[0])) || min(outflow_of(zone, far), inner(corner, far.velocity)) > 0.0;
  let behind = select(behind_leaving_wave(zone, next, far_field), next, is_free);
  var change = change_from_first(ghost, normal, CONTINUED_DEGREE);
  for (var i = 0u; i < ENERGY; i++) {
    if (i != 1 + zone.axis && is_outer_gas(zone, behind.velocity)) {
      change[i] = change_from_first(ghost, normal, INFLOW_DEGREE)[i];
    }
  }
  var gas = gas_with(plus(gas_primitives(behind), change));
  gas.density = max(gas.density, 0.25 * behind.density);
  gas.pressure = max(gas.pressure, 0.25 * behind.pressure);
  return state_of(gas);
}
