// Shores and thin sheets. The fluxes here leave out each cell's own pressure, as in bed.wgsl.

// The high-order scheme gives way to one of second order as the least depth of its stencil falls below this part of the
// greatest, or that many times the greatest step of the bed. Its errors grow with both, and would drive a film to any speed.
const SHORE_DEPTH = 1e-3;
const SHORE_STEPS = 1.0;
// How much steeper than minmod's the slopes of the second-order scheme may be.
const SHORE_STEEPNESS = 1.5;

// A dry cell is at rest, and a depth that is below zero by less than DRY_DEPTH is zero.
fn without_rounding(u: State) -> State {
  if (abs(u[0]) <= DRY_DEPTH) {
    var dry = u;
    dry[0] = max(u[0], 0.0);
    for (var k = 0u; k < NDIMS; k++) {
      dry[1 + k] = 0.0;
    }
    return dry;
  }
  return u;
}

// At least 2 for a stencil that can have the high-order flux, and at most 1 for one that can have none of it.
fn submergence(least_depth: real, most_depth: real, most_step: real) -> real {
  let needed = max(max(SHORE_DEPTH * most_depth, SHORE_STEPS * most_step), DRY_DEPTH);
  return max(2.0 * (least_depth - DRY_DEPTH) / needed, 0.0);
}

fn shore_theta(least_depth: real, most_depth: real, most_step: real) -> real {
  return clamp(submergence(least_depth, most_depth, most_step) - 1.0, 0.0, 1.0);
}

// The same water at another depth.
fn with_depth(cell: Cell, depth: real, velocity: Vector) -> Cell {
  var result = cell;
  result.u = state_of(Water(depth, velocity));
  return result;
}

// Hydrostatic reconstruction (Audusse, Bouchut, Bristeau, Klein and Perthame, 2004), in the form of Chen and Noelle
// (2017), in which a layer that is thinner than the steps of the bed still runs downhill. From left to right, the bed
// rises by `step` and the level by `surface`. Of that, `fall` lies below the higher bed, and pulls only the water on that.
fn hydrostatic_flux(left: Cell, right: Cell, step: real, surface: real, axis: u32) -> BalancedFlux {
  let deepening = clamp(surface, -left.u[0], right.u[0]);
  let fall = surface - deepening;
  let below = with_depth(left, max(left.u[0] - max(step, 0.0), 0.0), velocity_of(left.u));
  let above = with_depth(right, max(right.u[0] + min(step, 0.0), 0.0), velocity_of(right.u));
  let half = pressure_rise(below.u[0], above.u[0], 0.5 * deepening, axis);
  let face = Face(below, above, minus(advective_flux(below.u, axis), half), plus(advective_flux(above.u, axis), half), below.u, above.u);
  var damped = jump(face);
  damped[0] = deepening;
  let f = hll_flux(face, face_span(face, axis), damped);
  return BalancedFlux(
    combine(plus(f, half), GRAVITY * left.u[0] * min(fall, 0.0), unit(1 + axis)),
    combine(minus(f, half), -GRAVITY * right.u[0] * max(fall, 0.0), unit(1 + axis)),
  );
}

// At first order.
fn level_flux(left: Cell, right: Cell, axis: u32) -> BalancedFlux {
  return hydrostatic_flux(left, right, left.bed_rise[axis], surface_rise(left, right, axis), axis);
}

// For a quick test that the positivity limiter leaves a face alone. Over lambda, a half step takes from a cell twice the
// `high` flux of mass, less the `level_flux` of both its faces, or the reverse. That is at most this, since a `level_flux` lies
// between the discharges of its cells, but for what the steps of the bed hold back and what HLL damps.
fn greatest_loss(discharges: array<real, 4>, high: array<real, 2>, least_depth: real, most_depth: real, most_step: real) -> real {
  let least = min(min(discharges[0], discharges[1]), min(discharges[2], discharges[3]));
  let most = max(max(discharges[0], discharges[1]), max(discharges[2], discharges[3]));
  let speed = max(most, -least) / max(least_depth, DRY_DEPTH) + sqrt(GRAVITY * most_depth);
  // Sums, unlike `min` and `max`, keep a flux that is not finite from passing the test.
  let excess = abs(high[0] - discharges[1]) + abs(high[1] - discharges[2]);
  return 2.0 * (excess + (most - least) + speed * (2.0 * most_step + DRY_DEPTH + (most_depth - least_depth)));
}

fn keeps_depth(depth: real, sourced_depth: real, lambda: real, loss: real) -> bool {
  return sourced_depth - lambda * loss >= POSITIVITY_MARGIN * depth;
}

fn half_slope(below: real, above: real) -> real {
  return 0.5 * bounded_mean(below, above, SHORE_STEEPNESS);
}

// A cell at one of its faces, and how much its level and its bed rise along the axis, between the centre and that face.
struct Shore {
  cell: Cell,
  surface: real,
  bed: real,
}

// The limited slopes leave small steps in the bed, over which a sheet would fall, or behind which it would be dammed. So
// in so far as the level changes by more than the depth across a cell, it follows a bed that is straight between the centres.
fn sheet_surface(level: real, depth: real, on_bed: real, to_neighbour: real) -> real {
  let room = max(2.0 * abs(level) - depth, 0.0);
  return minmod(clamp(on_bed, level - room, level + room), 0.5 * SHORE_STEEPNESS * to_neighbour);
}

// A neighbour's velocity, as water of some depth feels it. A film's velocity fades to a dry cell's, since it may be mere rounding.
fn felt_velocity(u: State, depth: real) -> Vector {
  var deepened = u;
  deepened[0] = max(u[0], SHORE_DEPTH * depth);
  return velocity_of(deepened);
}

// At the upper face (`side` 1) or the lower (-1), with limited slopes of the depth, the level and the velocity.
fn at_face(below: Cell, cell: Cell, above: Cell, side: real, has_bed: bool, axis: u32) -> Shore {
  let depth = cell.u[0];
  let deepening = half_slope(depth - below.u[0], above.u[0] - depth);
  let rises = array<real, 2>(surface_rise(below, cell, axis), surface_rise(cell, above, axis));
  let on_bed = deepening + 0.5 * select(below.bed_rise[axis], cell.bed_rise[axis], side > 0.0);
  let surface = sheet_surface(half_slope(rises[0], rises[1]), depth, on_bed, select(rises[0], rises[1], side > 0.0));
  // Weighted by the depth at the other face, so that the two faces hold the cell's discharge.
  let reach = side * (depth - side * deepening) / floored_mass(cell.u);
  var velocity = velocity_of(cell.u);
  for (var k = 0u; k < NDIMS; k++) {
    velocity[k] += reach * half_slope(velocity[k] - felt_velocity(below.u, depth)[k], felt_velocity(above.u, depth)[k] - velocity[k]);
  }
  let water = with_depth(cell, depth + side * deepening, velocity);
  if (!has_bed) {
    return Shore(water, deepening, 0.0);
  }
  return Shore(water, surface, surface - deepening);
}

// The pressure and the bed between a cell's centre and a face. The part of the deepening that is the bed's cancels between
// the two faces. It is left out, as by the high-order flux, which the cell may have on its other face.
fn rise_within(cell: Cell, shore: Shore, side: real, axis: u32) -> State {
  let deepening = minmod(shore.surface - shore.bed, shore.surface);
  return pressure_rise(cell.u[0], cell.u[0] + side * deepening, shore.surface, axis);
}

// At second order, between the middle two of four cells.
fn shore_flux(cells: array<Cell, 4>, has_bed: bool, axis: u32) -> BalancedFlux {
  let left = at_face(cells[0], cells[1], cells[2], 1.0, has_bed, axis);
  let right = at_face(cells[1], cells[2], cells[3], -1.0, has_bed, axis);
  let step = cells[1].bed_rise[axis] - (left.bed + right.bed);
  let surface = surface_rise(cells[1], cells[2], axis) - (left.surface + right.surface);
  let between = hydrostatic_flux(left.cell, right.cell, step, surface, axis);
  return BalancedFlux(plus(between.left, rise_within(cells[1], left, 1.0, axis)), minus(between.right, rise_within(cells[2], right, -1.0, axis)));
}
