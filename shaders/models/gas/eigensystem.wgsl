// The eigensystem of the flux Jacobian of an ideal gas. Along an axis, characteristic field 1 + axis is sound that runs
// backwards, the last is sound that runs forwards, and the others are entropy and shear.

const ENTROPY_WAVE = 0u;

// The characteristic projection multiplies errors by the square of the Mach number, and in cold, fast flow they would
// grow into streaks. So the eigensystem for interpolation has at most this Mach number.
const PROJECTION_MACH = 10.0;
// The eigensystem for upwinding sees only rounding, and keeps the product below this: from Mach 29 in f32, and 670,000 in f64.
const PROJECTION_ROUNDING = 1e-4;

struct Eigensystem {
  axis: u32,
  density: real,
  velocity: Vector,
  sound: real,
  sound_squared: real,
}

fn eigensystem_at(u: State, axis: u32) -> Eigensystem {
  let gas = gas_of(u);
  return Eigensystem(axis, gas.density, gas.velocity, sqrt(sound_speed_squared(gas)), sound_speed_squared(gas));
}

// The eigensystem of a gas that is warm enough to have at most a Mach number.
fn with_mach_limit(eigen: Eigensystem, mach: real) -> Eigensystem {
  if (UNLIMITED_MACH) {
    return eigen;
  }
  let sound_squared = max(eigen.sound_squared, inner(eigen.velocity, eigen.velocity) * (1.0 / square(mach)));
  return Eigensystem(eigen.axis, eigen.density, eigen.velocity, sqrt(sound_squared), sound_squared);
}

// Roe's average (1981), with the speed of sound in Einfeldt's form (1988), which is free of cancellation.
fn roe_eigensystem(u_left: State, u_right: State, axis: u32) -> Eigensystem {
  let left = eigensystem_at(u_left, axis);
  let right = eigensystem_at(u_right, axis);
  let weight = sqrt(right.density) / (sqrt(left.density) + sqrt(right.density));
  var change: Vector;
  var velocity: Vector;
  for (var k = 0u; k < NDIMS; k++) {
    change[k] = right.velocity[k] - left.velocity[k];
    velocity[k] = left.velocity[k] + weight * change[k];
  }
  let mixing = 0.5 * (GAMMA - 1.0) * (1.0 - weight) * inner(change, change);
  let sound_squared = left.sound_squared + weight * (right.sound_squared - left.sound_squared + mixing);
  let eigen = Eigensystem(axis, sqrt(left.density) * sqrt(right.density), velocity, sqrt(sound_squared), sound_squared);
  return with_mach_limit(eigen, sqrt(PROJECTION_ROUNDING / MACHINE_EPSILON));
}

fn interpolation_eigensystem(u_left: State, u_right: State, axis: u32) -> Eigensystem {
  return with_mach_limit(roe_eigensystem(u_left, u_right, axis), PROJECTION_MACH);
}

fn sound_of(eigen: Eigensystem) -> real {
  return eigen.sound;
}

fn eigenvalues(eigen: Eigensystem) -> State {
  var speeds = filled(eigen.velocity[eigen.axis]);
  speeds[1 + eigen.axis] -= eigen.sound;
  speeds[ENERGY] += eigen.sound;
  return speeds;
}

// The density that a sound wave of amplitude 1 carries. A fixed epsilon makes it matter.
fn sound_unit(eigen: Eigensystem) -> real {
  return select(1.0, 0.5 * eigen.density * (1.0 / eigen.sound), SCALED_SOUND_FIELDS && WENO_EPSILON > 0.0);
}

// The characteristic projection: the left eigenvectors times a change of state.
fn to_characteristic(eigen: Eigensystem, change: State) -> State {
  var amplitudes: State;
  var internal_energy = change[ENERGY] + 0.5 * inner(eigen.velocity, eigen.velocity) * change[0];
  for (var k = 0u; k < NDIMS; k++) {
    amplitudes[1 + k] = change[1 + k] - eigen.velocity[k] * change[0];
    internal_energy -= eigen.velocity[k] * change[1 + k];
  }
  let slowness = 1.0 / eigen.sound;
  let pressure_part = internal_energy * (0.5 * (GAMMA - 1.0) * square(slowness));
  let velocity_part = amplitudes[1 + eigen.axis] * (0.5 * slowness);
  amplitudes[ENTROPY_WAVE] = change[0] - 2.0 * pressure_part;
  amplitudes[1 + eigen.axis] = (pressure_part - velocity_part) * (1.0 / sound_unit(eigen));
  amplitudes[ENERGY] = (pressure_part + velocity_part) * (1.0 / sound_unit(eigen));
  return amplitudes;
}

// The right eigenvectors times the amplitudes of the characteristic fields.
fn from_characteristic(eigen: Eigensystem, amplitudes: State) -> State {
  let backward = amplitudes[1 + eigen.axis] * sound_unit(eigen);
  let forward = amplitudes[ENERGY] * sound_unit(eigen);
  var change: State;
  change[0] = amplitudes[ENTROPY_WAVE] + (forward + backward);
  change[ENERGY] = 0.5 * inner(eigen.velocity, eigen.velocity) * change[0]
    + eigen.sound_squared / (GAMMA - 1.0) * (forward + backward);
  for (var k = 0u; k < NDIMS; k++) {
    let momentum = select(amplitudes[1 + k], eigen.sound * (forward - backward), k == eigen.axis);
    change[1 + k] = eigen.velocity[k] * change[0] + momentum;
    change[ENERGY] += eigen.velocity[k] * momentum;
  }
  return change;
}

// At a strong contact, Roe's average has many times the impedance of the light gas, whose velocity it would damp faster
// than a step can follow. The exact solver of acoustics damps sound there at the harmonic mean of the two speeds of sound,
// which is less than twice that of the heavy gas. So that bounds what sound gets beyond the upwinding of the flow.
// The greater pressure and the jump of the velocity lift the bound clear of shocks and rarefactions.
fn bounded_damping(fan: Fan, speeds: State) -> State {
  if (UNBOUNDED_DAMPING) {
    return speeds;
  }
  let axis = fan.middle.axis;
  let roots = array<real, 2>(sqrt(fan.left.density), sqrt(fan.right.density));
  let heavy_sound = max(roots[0] * fan.left.sound, roots[1] * fan.right.sound) / max(roots[0], roots[1]);
  let bound = 2.0 * heavy_sound + abs(fan.right.velocity[axis] - fan.left.velocity[axis]);
  let slack = bound - max(fan.middle.sound - abs(fan.middle.velocity[axis]), 0.0);
  var result = speeds;
  result[1 + axis] = min(speeds[1 + axis], abs(eigenvalues(fan.middle)[1 + axis]) + slack);
  result[ENERGY] = min(speeds[ENERGY], abs(eigenvalues(fan.middle)[ENERGY]) + slack);
  return result;
}

// On one axis, HyPar takes the square of the speed of sound here.
fn rusanov_speed(eigen: Eigensystem) -> real {
  return abs(eigen.velocity[eigen.axis]) + select(eigen.sound, eigen.sound_squared, SQUARED_SOUND_SPEED);
}

fn fan_speed(fan: Fan) -> real {
  return max(max(rusanov_speed(fan.left), rusanov_speed(fan.right)), rusanov_speed(fan.middle));
}

fn face_speed(face: Face, axis: u32) -> real {
  return fan_speed(fan_of(face, axis));
}
