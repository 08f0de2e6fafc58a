// Keeps a model's `positive_values` positive, by blending the high-order flux with a low-order one (Hu, Adams and Shu,
// 2013). A cell's Euler step is a mean, over its axes and their two faces, of half steps that each feel one face twice.
// At low order those are positive up to a CFL number of 1/2, and mostly beyond. A step that still fails is taken again.
// Each value must be concave in the state where those before it are positive.

// A value may fall to this part of its cell's, or of what the low-order flux gives. Smooth flow never comes near.
const POSITIVITY_MARGIN = 0.1;
// The part of a cell's step that the axes share evenly, so that none is starved. The rest goes by their wave speeds.
const EVEN_WEIGHT = select(0.25, 1.0, NDIMS == 1u);

// The flux through a face as each of its cells feels it: with the balanced source between the face and that cell.
struct BalancedFlux {
  left: State,
  right: State,
}

// `sources` are integrals: from the left cell to the face, and from there to the right cell.
fn balanced_flux(face_flux: State, sources: array<State, 2>) -> BalancedFlux {
  return BalancedFlux(minus(face_flux, sources[0]), plus(face_flux, sources[1]));
}

fn lax_friedrichs_flux(left: Cell, right: Cell, axis: u32) -> State {
  let speed = max(wave_speed(left, axis), wave_speed(right, axis));
  return combine(mean(flux(left, axis), flux(right, axis)), -0.5 * speed, minus(right.u, left.u));
}

fn axis_weight(cell: Cell, inverse_spacing: Vector, axis: u32) -> real {
  var total = 1e-30;
  for (var k = 0u; k < NDIMS; k++) {
    total += wave_speed(cell, k) * inverse_spacing[k];
  }
  return (1.0 - EVEN_WEIGHT) * wave_speed(cell, axis) * inverse_spacing[axis] / total + EVEN_WEIGHT / real(NDIMS);
}

// The time step over the spacing, for a step along one axis alone.
fn axis_lambda(cell: Cell, inverse_spacing: Vector, dt: real, axis: u32) -> real {
  return dt * inverse_spacing[axis] / axis_weight(cell, inverse_spacing, axis);
}

// A cell's state after a step of its own source alone. A source may be undefined at a ghost point, and then counts for nothing.
fn after_source(u: State, source: State, dt: real) -> State {
  var result = u;
  for (var i = 0u; i < NVARS; i++) {
    result[i] += select(0.0, dt * source[i], abs(source[i]) < 1e37);
  }
  return result;
}

// `outward` is 1 for the upper face, and -1 for the lower. A contact at rest changes nothing, and so is never limited.
fn half_step(cell: Cell, sourced: State, lambda: real, face_flux: State, outward: real, axis: u32) -> State {
  return combine(sourced, -2.0 * outward * lambda, minus(face_flux, flux(cell, axis)));
}

// The mean of the two half steps, which is positive at low order up to a CFL number of 1.
fn whole_step(sourced: State, lambda: real, above: State, below: State) -> State {
  return combine(sourced, -lambda, minus(above, below));
}

// The `axis_lambda` of the least weight. If a state keeps the margin both with and without such a half step, it does so with any.
fn greatest_lambda(inverse_spacing: real, dt: real) -> real {
  return real(NDIMS) / EVEN_WEIGHT * dt * inverse_spacing;
}

fn keeps_margin(cell: Cell, reached: State) -> bool {
  return keeps_fraction(reached, cell.u, POSITIVITY_MARGIN);
}

// How far a half step can go from `start`, at low order, towards high order, which takes `excess` more out of the cell.
fn cell_theta(cell: Cell, lambda: real, start: State, excess: State) -> real {
  var theta = 1.0;
  for (var i = 0u; i < POSITIVES; i++) {
    let kept = positive_values(start)[i];
    let reached = positive_values(combine(start, -2.0 * lambda * theta, excess))[i];
    let lowest = POSITIVITY_MARGIN * min(kept, positive_values(cell.u)[i]);
    theta *= select(select(0.0, (kept - lowest) / (kept - reached), kept > lowest && reached < lowest), 1.0, reached >= max(lowest, 0.0));
  }
  return theta;
}

// Out of a cell, the high-order flux can carry the density of a much denser neighbour. That would leave a hole so hot
// that the time step nearly stops. So from this ratio on, a cell loses only what the flow carries of its own density.
const HOLE_RATIO = 20.0;

fn most_outflow(own: State, other: State, lambda: real, axis: u32) -> real {
  let speed = max(abs(own[1 + axis] * (1.0 / own[0])), abs(other[1 + axis] * (1.0 / other[0])));
  return own[0] * speed + max(own[0] - other[0] / HOLE_RATIO, 0.0) / (2.0 * lambda);
}

// A quick test that an outflow is below `most_outflow`, for this lambda and for any less.
fn leaves_no_hole(own: State, other: State, lambda: real, outflow: real, axis: u32) -> bool {
  return own[0] - 2.0 * lambda * (outflow - abs(own[1 + axis])) > other[0] / HOLE_RATIO;
}

// How far an outflow can go from its low order towards its high order.
fn outflow_theta(low: real, high: real, most: real) -> real {
  return select(1.0, max(most - low, 0.0) / (high - low), high > max(most, low));
}

// Where theta is 0, the high-order flux need not even be finite.
fn limited_flux(low: State, high: State, theta: real) -> State {
  if (theta > 0.0) {
    return combine(high, 1.0 - theta, minus(low, high));
  }
  return low;
}
