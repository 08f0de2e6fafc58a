// Passive scalars. The state ends with their amounts, each the density or the depth times a concentration. The last
// SPECIES of them add up to 1. An amount's flux is the flux of mass times a concentration from upwind (Larrouturou,
// 1991), which is limited so that no cell gives away more than it has.

const FIRST_SCALAR = NVARS - SCALARS;
const FIRST_SPECIES = NVARS - SPECIES;
// On a face, a concentration is at most this many times as far from a bound as in its cell (Zhang and Shu, 2010).
const MOST_REACH = 12.0;
// The part of what a cell has that a step may take.
const SPENDABLE = 0.99;
// An amount is put back on a bound from this many roundings beyond it.
const SCALAR_ROUNDINGS = 64.0;
// How far the species may be from adding up to 1.
const SPECIES_SLACK = 1e-3;

fn lowest_of(i: u32) -> real {
  return SCALAR_BOUNDS[2u * (i - FIRST_SCALAR)];
}

fn highest_of(i: u32) -> real {
  return SCALAR_BOUNDS[2u * (i - FIRST_SCALAR) + 1u];
}

fn scale_of(i: u32) -> real {
  return SCALAR_SCALES[i - FIRST_SCALAR];
}

// A film far below the dry depth still passes its water on, so its concentration counts too.
fn concentration(u: State, i: u32) -> real {
  return u[i] / max(u[0], 1e-12 * DRY_DEPTH);
}

// In the places of the amounts. They are clamped, since ghost points and dry land need not keep the bounds.
fn concentrations(u: State) -> State {
  var values: State;
  for (var i = FIRST_SCALAR; i < NVARS; i++) {
    values[i] = clamp(concentration(u, i), lowest_of(i), highest_of(i));
  }
  return values;
}

// From a cell to the next. Dry land has no concentration to differ from.
fn concentration_rise(left: State, right: State) -> State {
  if (DRY_DEPTH > 0.0 && min(left[0], right[0]) <= DRY_DEPTH) {
    return filled(0.0);
  }
  return minus(concentrations(right), concentrations(left));
}

fn with_concentrations(u: State, values: State) -> State {
  var result = u;
  for (var i = FIRST_SCALAR; i < NVARS; i++) {
    result[i] = u[0] * values[i];
  }
  return result;
}

// The schemes count differences in a unit of the state, so a concentration's are brought to that size.
fn scalar_excess(d: Differences, is_left: bool, i: u32) -> real {
  let factor = 1.0 / (PER_DIFFERENCE * scale_of(i));
  let sized = scaled_differences(factor, d);
  return interpolate(sized, guided_by(sized), is_left) * (1.0 / factor);
}

// By how much a face may go further from a bound than its cell, which is `gap` from it. The cell has `amount` beyond
// the bound, and loses the mass `outflow` in a step.
fn scalar_room(gap: real, amount: real, outflow: real) -> real {
  let most = MOST_REACH * gap;
  return max(select(most, SPENDABLE * amount / outflow, SPENDABLE * amount < most * outflow && outflow > 0.0) - gap, 0.0);
}

// The concentrations on a face through which a cell loses mass. `sourced` is its state after a step of its source.
fn face_concentrations(u: State, sourced: State, excess: State, outflow: real) -> State {
  let own = concentrations(u);
  var face: State;
  var total: real;
  for (var i = FIRST_SCALAR; i < NVARS; i++) {
    let up = scalar_room(own[i] - lowest_of(i), sourced[i] - lowest_of(i) * sourced[0], outflow);
    let down = scalar_room(highest_of(i) - own[i], highest_of(i) * sourced[0] - sourced[i], outflow);
    face[i] = clamp(own[i] + clamp(excess[i], -down, up), lowest_of(i), highest_of(i));
    total += select(0.0, face[i] - own[i], i >= FIRST_SPECIES);
  }
  // The species must change by nothing in all (Plewa and Mueller, 1999). Species that change too much are cut back.
  var surplus: real;
  for (var i = FIRST_SPECIES; i < NVARS; i++) {
    surplus += select(0.0, face[i] - own[i], (face[i] > own[i]) == (total > 0.0));
  }
  for (var i = FIRST_SPECIES; i < NVARS; i++) {
    let is_cut = (face[i] > own[i]) == (total > 0.0) && surplus != 0.0;
    face[i] -= select(0.0, (face[i] - own[i]) * (total / surplus), is_cut);
  }
  return face;
}

// How far an amount lies beyond its bounds, with the sign that would bring it back.
fn scalar_lack(u: State, i: u32) -> real {
  return clamp(u[i], lowest_of(i) * u[0], highest_of(i) * u[0]) - u[i];
}

fn scalar_rounding(u: State, i: u32) -> real {
  return (SCALAR_ROUNDINGS * MACHINE_EPSILON * u[0] + DRY_DEPTH) * SCALAR_SIZES[i - FIRST_SCALAR];
}

fn scalars_without_rounding(u: State) -> State {
  var result = u;
  for (var i = FIRST_SCALAR; i < NVARS; i++) {
    let within = clamp(u[i], lowest_of(i) * u[0], highest_of(i) * u[0]);
    result[i] = select(u[i], within, abs(scalar_lack(u, i)) <= scalar_rounding(u, i));
  }
  return result;
}

fn is_within_bounds(u: State, i: u32) -> bool {
  return abs(scalar_lack(u, i)) <= scalar_rounding(u, i) + SCALAR_SLACK * scale_of(i) * u[0];
}

fn species_add_up(u: State) -> bool {
  var total: real;
  for (var i = FIRST_SPECIES; i < NVARS; i++) {
    total += u[i];
  }
  return abs(total - u[0]) <= SPECIES_SLACK * u[0] + real(SPECIES) * DRY_DEPTH;
}
