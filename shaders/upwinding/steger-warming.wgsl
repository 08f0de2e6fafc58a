// Flux-vector splitting for a gas (Steger and Warming, 1981).

// The part of a state's flux that moves to the right (direction 1) or to the left (direction -1).
fn split_flux(u: State, direction: real, axis: u32) -> State {
  let eigen = eigensystem_at(u, axis);
  var speeds = eigenvalues(eigen);
  for (var i = 0u; i < NVARS; i++) {
    if (!ONE_WAY_SPLITTING) {
      speeds[i] = direction * max(direction * speeds[i], 0.0);
    } else if ((i == 1u) == (direction > 0.0)) {
      // In one dimension HyPar splits as if the flow went to the right, whichever way it goes.
      speeds[i] = 0.0;
    }
  }
  return from_characteristic(eigen, times(speeds, to_characteristic(eigen, u)));
}

fn upwind(face: Face, axis: u32) -> State {
  let middle = roe_eigensystem(face.u_left, face.u_right, axis);
  if (middle.velocity[axis] < -middle.sound) {
    return face.f_right;
  }
  if (middle.velocity[axis] >= middle.sound) {
    return face.f_left;
  }
  return plus(split_flux(face.u_left, 1.0, axis), split_flux(face.u_right, -1.0, axis));
}
