// Keeps a model's `positive_values` positive, by blending the flux with that of first-order Lax-Friedrichs
// (Hu, Adams and Shu, 2013). Each value must be concave in the state where those before it are positive.

// A value may fall to this share of what the safe flux gives. In smooth flow it never comes near.
const LOWEST_SHARE = 0.01;

// A point's step is a mean of one such state for each of its faces. `side` is 1 for the face above it.
fn pushed(cell: Cell, face_flux: State, side: real, dt: real, axis: u32) -> State {
  var rate: real;
  for (var k = 0u; k < NDIMS; k++) {
    rate += wave_speed(cell, k) / cell.spacing[k];
  }
  return combine(cell.u, -2.0 * side * dt * rate / wave_speed(cell, axis), minus(face_flux, flux(cell, axis)));
}

// How far one can go from a safe state towards another.
fn safe_share(safe: State, bold: State) -> real {
  let kept = positive_values(safe);
  var share = 1.0;
  for (var i = 0u; i < POSITIVES; i++) {
    let reached = positive_values(combine(safe, share, minus(bold, safe)))[i];
    let part = (1.0 - LOWEST_SHARE) * kept[i] / (kept[i] - reached);
    share *= select(select(0.0, part, part > 0.0 && part < 1.0), 1.0, reached >= LOWEST_SHARE * kept[i]);
  }
  return share;
}

fn limit_flux(bold: State, left: Cell, right: Cell, dt: real, axis: u32) -> State {
  let speed = max(wave_speed(left, axis), wave_speed(right, axis));
  let safe = combine(mean(flux(left, axis), flux(right, axis)), -0.5 * speed, minus(right.u, left.u));
  let share = min(
    safe_share(pushed(left, safe, 1.0, dt, axis), pushed(left, bold, 1.0, dt, axis)),
    safe_share(pushed(right, safe, -1.0, dt, axis), pushed(right, bold, -1.0, dt, axis))
  );
  if (share > 0.0) {
    return combine(bold, 1.0 - share, minus(safe, bold));
  }
  return safe;
}
