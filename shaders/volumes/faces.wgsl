// Finite volumes. Both sides of a Face lie on the face itself, with its coefficients and a reconstructed state.

fn with_balanced(cell: Cell, balanced: State) -> Cell {
  var result = cell;
  result.u = state_of_balanced(cell, balanced);
  return result;
}

// A reconstructed density, pressure or depth may fall to this fraction of its cell's.
const LEAST_FRACTION = 0.1;

fn is_safely_physical(middle: Cell, reconstructed: State, own: State) -> bool {
  return keeps_fraction(with_balanced(middle, reconstructed).u, with_balanced(middle, own).u, LEAST_FRACTION);
}

// One side of a face. Where the reconstruction comes near to being unphysical, it has the cell's own mean.
fn side_of(middle: Cell, reconstructed: State, own: State) -> Cell {
  if (is_safely_physical(middle, reconstructed, own)) {
    return with_balanced(middle, reconstructed);
  }
  return with_balanced(middle, own);
}

// How much the mean of the flux over a face exceeds the flux of the mean state, through the change along one other
// axis. `below` and `above` are the balanced states of the neighbours there.
fn transverse_excess(cell: Cell, below: State, above: State, axis: u32) -> State {
  let own = balanced_state(cell);
  var half: State;
  for (var i = 0u; i < NVARS; i++) {
    half[i] = 0.5 * bounded_mean(own[i] - below[i], above[i] - own[i], 1.5);
  }
  let ends = mean(flux(with_balanced(cell, plus(own, half)), axis), flux(with_balanced(cell, minus(own, half)), axis));
  return scaled(1.0 / 3.0, minus(ends, flux(with_balanced(cell, own), axis)));
}
