// Each of these functions holds where neither the model nor a hook of the user's takes its place.

// A model without a flux has no waves.
fn wave_speed(cell: Cell, axis: u32) -> real {
  return 0.0;
}

// The speeds of the slowest and of the fastest wave.
fn speed_span(cell: Cell, axis: u32) -> Span {
  return Span(-wave_speed(cell, axis), wave_speed(cell, axis));
}

// At most the square of half the span of a cell's waves. A model gives its own where that is much cheaper than the span.
fn least_sound_squared(cell: Cell, axis: u32) -> real {
  let span = speed_span(cell, axis);
  return square(0.5 * (span.fastest - span.slowest));
}

// The fastest wave at a face.
fn face_speed(face: Face, axis: u32) -> real {
  let bound = max(wave_speed(face.left, axis), wave_speed(face.right, axis));
  return speed_between(face.left, face.right, bound, axis);
}

// A factor on the dissipation of each wave, for models that balance a source.
fn dissipation_scale(face: Face, axis: u32) -> State {
  return filled(1.0);
}

// The variables whose jump upwinding damps. A well-balanced model makes them constant at rest.
fn balanced_state(cell: Cell) -> State {
  return cell.u;
}

// The inverse of balanced_state, with the coefficients of a cell.
fn state_of_balanced(cell: Cell, balanced: State) -> State {
  return balanced;
}

// A size for each variable, even where it is zero, as a momentum is at rest: itself, and its flux over the speed of the waves.
fn variable_sizes(cell: Cell) -> State {
  var sizes: State;
  for (var i = 0u; i < NVARS; i++) {
    sizes[i] = abs(cell.u[i]);
    for (var k = 0u; k < NDIMS; k++) {
      sizes[i] += abs(flux(cell, k)[i]) / wave_speed(cell, k);
    }
  }
  return sizes;
}

// A model without a parabolic term has no limit on its step from it.
fn diffusivity(cell: Cell, first: u32, second: u32) -> real {
  return 0.0;
}

// A mirror leaves scalars as they are.
fn reflected(u: State, axis: u32) -> State {
  return u;
}

// Scalars have no flux round the axis.
fn hoop_flux(cell: Cell) -> State {
  return State();
}
