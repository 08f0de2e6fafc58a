// What the schemes of characteristic upwinding have in common. Each gives `upwind_waves`, which upwinds the
// characteristic fields whose entry in `waves` is 1, and leaves those with a 0 central.

// The eigensystems on the left of a face, at its Roe average, and on its right.
struct Fan {
  left: Eigensystem,
  middle: Eigensystem,
  right: Eigensystem,
}

fn fan_between(left: State, right: State, axis: u32) -> Fan {
  return Fan(eigensystem_at(left, axis), roe_eigensystem(left, right, axis), eigensystem_at(right, axis));
}

// HyPar takes the fan from the grid points in some models, and from the interpolated states in others. Those can have
// a negative pressure at a jump.
fn fan_of(face: Face, axis: u32) -> Fan {
  if (FAN_FROM_INTERPOLATED && MATCH_HYPAR) {
    return fan_between(face.u_left, face.u_right, axis);
  }
  return fan_between(face.left.u, face.right.u, axis);
}

// The least and the greatest eigenvalue of one characteristic field within a fan.
fn eigenvalue_range(fan: Fan, wave: u32) -> array<real, 2> {
  let left = eigenvalues(fan.left)[wave];
  let middle = eigenvalues(fan.middle)[wave];
  let right = eigenvalues(fan.right)[wave];
  return array<real, 2>(min(min(left, right), middle), max(max(left, right), middle));
}

// The flux that damps each characteristic field of the jump at a speed of its own.
fn characteristic_flux(face: Face, eigen: Eigensystem, speeds: State, axis: u32) -> State {
  let amplitudes = times(times(dissipation_scale(face, axis), speeds), to_characteristic(eigen, jump(face)));
  return dissipated(face, from_characteristic(eigen, amplitudes));
}
