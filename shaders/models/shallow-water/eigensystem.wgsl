// The eigensystem of the flux Jacobian of shallow water. Along an axis, characteristic field 0 runs forwards, field
// 1 + axis runs backwards, and the other is shear.

struct Eigensystem {
  axis: u32,
  velocity: Vector,
  celerity: real,
}

fn eigensystem_at(u: State, axis: u32) -> Eigensystem {
  return Eigensystem(axis, velocity_of(u), sqrt(GRAVITY * floored_mass(u)));
}

// Roe's average.
fn roe_eigensystem(left: State, right: State, axis: u32) -> Eigensystem {
  let weight = sqrt(floored_mass(right)) / (sqrt(floored_mass(left)) + sqrt(floored_mass(right)));
  var velocity = velocity_of(left);
  for (var k = 0u; k < NDIMS; k++) {
    velocity[k] += weight * (velocity_of(right)[k] - velocity[k]);
  }
  return Eigensystem(axis, velocity, sqrt(0.5 * GRAVITY * (floored_mass(left) + floored_mass(right))));
}

// Values are interpolated in the characteristic variables of Roe's average.
fn interpolation_eigensystem(u_left: State, u_right: State, axis: u32) -> Eigensystem {
  return roe_eigensystem(u_left, u_right, axis);
}

fn sound_of(eigen: Eigensystem) -> real {
  return eigen.celerity;
}

fn eigenvalues(eigen: Eigensystem) -> State {
  var speeds = filled(eigen.velocity[eigen.axis]);
  speeds[0] += eigen.celerity;
  speeds[1 + eigen.axis] -= eigen.celerity;
  return speeds;
}

// The characteristic projection: the left eigenvectors times a change of state.
fn to_characteristic(eigen: Eigensystem, change: State) -> State {
  var amplitudes: State;
  for (var k = 0u; k < NDIMS; k++) {
    amplitudes[1 + k] = change[1 + k] - eigen.velocity[k] * change[0];
  }
  let velocity_part = amplitudes[1 + eigen.axis] * (0.5 / eigen.celerity);
  amplitudes[0] = 0.5 * change[0] + velocity_part;
  amplitudes[1 + eigen.axis] = 0.5 * change[0] - velocity_part;
  return amplitudes;
}

// The right eigenvectors times the amplitudes of the characteristic fields.
fn from_characteristic(eigen: Eigensystem, amplitudes: State) -> State {
  let backward = amplitudes[1 + eigen.axis];
  var change: State;
  change[0] = amplitudes[0] + backward;
  for (var k = 0u; k < NDIMS; k++) {
    let discharge = select(amplitudes[1 + k], eigen.celerity * (amplitudes[0] - backward), k == eigen.axis);
    change[1 + k] = eigen.velocity[k] * change[0] + discharge;
  }
  return change;
}

// Water has no contacts.
fn bounded_damping(fan: Fan, speeds: State) -> State {
  return speeds;
}
