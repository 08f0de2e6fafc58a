// The flux over a bed. What is interpolated are the differences that vanish in a lake at rest, so any scheme keeps the
// lake, whatever its weights. Each cell's own pressure is the same on both its faces, and is left out with its rounding.
// The bed itself is never interpolated: a small wave accelerates a cell by -g h times the difference of the levels on
// its faces, as in the equations, and so draws no energy from a rough bed.

// From a cell to the next: the rise of the level and of the discharges.
fn state_rise(left: Cell, right: Cell, axis: u32) -> State {
  var rise = minus(right.u, left.u);
  rise[0] = surface_rise(left, right, axis);
  return rise;
}

// From a cell to the next: the rise of the flux, less the force of the bed between the two.
fn flux_rise(left: Cell, right: Cell, axis: u32) -> State {
  let advective = minus(advective_flux(right.u, axis), advective_flux(left.u, axis));
  return plus(advective, pressure_rise(left.u[0], right.u[0], surface_rise(left, right, axis), axis));
}

// `excesses` tell by how much the state and then the flux at the face exceed those of the left and of the right cell.
// The states of the Face count from the mean of the two cells', and its fluxes from the mean of their pressures.
fn face_over_bed(left: Cell, right: Cell, excesses: array<array<State, 2>, 2>, axis: u32) -> Face {
  let half = pressure_rise(left.u[0], right.u[0], 0.5 * surface_rise(left, right, axis), axis);
  return Face(
    left,
    right,
    plus(minus(advective_flux(left.u, axis), half), excesses[1][0]),
    plus(plus(advective_flux(right.u, axis), half), excesses[1][1]),
    combine(excesses[0][0], -0.5, state_rise(left, right, axis)),
    combine(excesses[0][1], 0.5, state_rise(left, right, axis)),
  );
}

// A reconstructed depth may fall to this fraction of its cell's. Below, the side has the cell's mean.
const LEAST_DEPTH = 0.1;

// The same for finite volumes, from the excesses of the state alone. Both sides stand on the mean of the two beds.
fn riemann_face_over_bed(left: Cell, right: Cell, excesses: array<State, 2>, axis: u32) -> Face {
  var sides = array<Cell, 2>(left, right);
  var changes: array<array<State, 2>, 2>;
  for (var side = 0u; side < 2u; side++) {
    let own = sides[side].u;
    let level = combine(own, select(0.5, -0.5, side == 0u) * left.bed_rise[axis], unit(0u));
    let excess = scaled(select(0.0, 1.0, excesses[side][0] > (LEAST_DEPTH - 1.0) * level[0]), excesses[side]);
    let u = plus(level, excess);
    sides[side].u = u;
    changes[0][side] = excess;
    changes[1][side] = plus(minus(advective_flux(u, axis), advective_flux(own, axis)), pressure_rise(level[0], u[0], excess[0], axis));
  }
  var face = face_over_bed(left, right, changes, axis);
  face.left = sides[0];
  face.right = sides[1];
  return face;
}

// The flux of such a face as its two cells feel it, whose beds lie below and above that of the face. The level there is
// that of the linearised Riemann problem.
fn felt_over_bed(face_flux: State, face: Face, left: Cell, right: Cell, axis: u32) -> BalancedFlux {
  let celerity = roe_eigensystem(left.u, right.u, axis).celerity;
  let surface = surface_rise(left, right, axis);
  let level = 0.5 * (face.u_left[0] + face.u_right[0]) - jump(face)[1 + axis] * (0.5 / celerity);
  let half = pressure_rise(left.u[0], right.u[0], 0.5 * surface, axis);
  let weight = 0.5 * GRAVITY * left.bed_rise[axis];
  return BalancedFlux(
    combine(plus(face_flux, half), weight * (0.5 * surface + level), unit(1 + axis)),
    combine(minus(face_flux, half), weight * (0.5 * surface - level), unit(1 + axis)),
  );
}

// `flux_rise` takes the force of the bed by the trapezoidal rule. This gives finite differences their order back: it is the
// central interpolation of the sum of g (b - b_face) times the rises of the level, by the stencil of a scheme of that order.
fn bed_quadrature(beds: Differences, levels: Differences, order: u32, axis: u32) -> State {
  let near = 0.5 * ((beds[1] + beds[2]) * levels[1] + (beds[2] + beds[3]) * levels[3]);
  let far = (0.5 * (beds[0] + beds[2]) + beds[1]) * levels[0] + (0.5 * (beds[2] + beds[4]) + beds[3]) * levels[4];
  return scaled(GRAVITY * select(-near / select(12.0, 8.0, order == 2u), (far - 7.0 * near) / 60.0, order > 4u), unit(1 + axis));
}

// The force of the bed on a cell, from its rises below and above the cell. It serves the preconditioner of implicit steps.
fn bed_source(cell: Cell, rises: array<real, 2>, inverse_spacing: real, axis: u32) -> State {
  return scaled(-0.5 * GRAVITY * cell.u[0] * (rises[0] + rises[1]) * inverse_spacing, unit(1 + axis));
}

// By how much a film outruns its waves once it has begun to slide down to the next cell. In a lake, that cell's are as fast.
fn sliding_speed(cell: Cell, rises: array<real, 2>) -> real {
  let fall = select(0.0, max(rises[0], -rises[1]), cell.u[0] > DRY_DEPTH);
  return sqrt(GRAVITY * max(fall, cell.u[0])) - sqrt(GRAVITY * cell.u[0]);
}

// What is given on a side, at a ghost point. The bed on the side lies midway between that of the point and of its mirror point.
fn still_at_ghost(given: State, bed: real, mirror_bed: real, axis: u32) -> State {
  if (given[1 + axis] != 0.0 || given[0] <= 0.0) {
    return given;
  }
  return scaled(max(1.0 - 0.5 * (bed - mirror_bed) / given[0], 0.0), given);
}
