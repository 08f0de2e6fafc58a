// Gravity, by a local hydrostatic reconstruction (Käppeli and Mishra, 2016). The gas of each cell is continued to its
// faces as if it were at rest, and only the departure from that is interpolated and damped. So gas is at rest wherever
// its pressure falls by the weight between two points. The host has fitted that weight to the initial atmosphere.

// Side 0 is the lower face of a cell along an axis, and side 1 the upper.
struct Column {
  // From the point to each face: the rise of the potential, and the part by which the atmosphere's density grows.
  rises: array<real, 2>,
  growths: array<real, 2>,
  // -1 behind a wall, where gravity is mirrored, and else 1.
  sense: real,
  // The density of the initial atmosphere.
  density: real,
}

// The fall of the pressure over a rise. Gas that is too cold to bear its weight across a cell bears what it can.
fn pressure_drop(u: State, rise: real) -> real {
  let most = MOST_DROP * gas_of(u).pressure;
  return max(-most, min(u[0] * rise, most));
}

fn hydrostatic_flux_change(u: State, column: Column, side: u32, axis: u32) -> State {
  return scaled(-pressure_drop(u, column.rises[side]), unit(1 + axis));
}

fn hydrostatic_state_change(u: State, column: Column, side: u32, axis: u32) -> State {
  var change = scaled(column.growths[side], u);
  change[ENERGY] -= ideal_internal_energy(column.growths[side] * gas_of(u).pressure + pressure_drop(u, column.rises[side]));
  return change;
}

// The weights of the lower and the upper half of a cell, and the most that `weight_excess` may put on it.
struct Load {
  lower: real,
  upper: real,
  most: real,
  density: real,
}

fn gas_load(u: State, column: Column, steepest_rise: real) -> Load {
  let lower = pressure_drop(u, column.rises[0]);
  let upper = pressure_drop(u, column.rises[1]);
  return Load(-column.sense * lower, column.sense * upper, pressure_drop(u, steepest_rise), u[0]);
}

fn atmosphere_load(column: Column, steepest_rise: real) -> Load {
  let density = column.sense * column.density;
  return Load(-density * column.rises[0], density * column.rises[1], column.density * steepest_rise, column.density);
}

fn steepest_rise(column: Column) -> real {
  return max(abs(column.rises[0]), abs(column.rises[1]));
}

// Between two layers, interpolation would hang weight of the heavy one on the light one, and sound would grow. This falls
// from 1 to 0 as one relative step of the density exceeds half the sum of the other four by 1% to 2%.
fn within_one_layer(loads: array<Load, 6>) -> real {
  var greatest: real;
  var total: real;
  for (var k = 0u; k < 5u; k++) {
    let rise = abs(loads[k + 1].density - loads[k].density) / min(loads[k].density, loads[k + 1].density);
    greatest = max(greatest, rise);
    total += rise;
  }
  return clamp(2.0 - 100.0 * (greatest - 0.5 * (total - greatest)), 0.0, 1.0);
}

// By how much the interpolated integral of the weight exceeds its value on the face, from the six cells round that.
// The reconstruction is of second order. With this taken off its flux, it has the order of the scheme.
fn weight_excess(loads: array<Load, 6>, order: u32) -> real {
  var gaps: array<real, 5>;
  for (var k = 0u; k < 5u; k++) {
    gaps[k] = loads[k].upper + loads[k + 1].lower;
  }
  let near = gaps[3] - gaps[1];
  let bend = select(-near / 12.0, ((gaps[4] - gaps[0]) - 7.0 * near) / 60.0, order > 4u);
  let most = min(loads[2].most, loads[3].most);
  let excess = max(-most, min(0.5 * (loads[3].lower - loads[2].upper) + bend, most));
  return select(0.0, within_one_layer(loads) * excess, order > 2u);
}

// The force and its work, as an integral over a distance along which the potential rises.
fn weight_over(u: State, rise: real, axis: u32) -> State {
  var weight: State;
  weight[1 + axis] = -rise * u[0];
  weight[ENERGY] = -rise * u[1 + axis];
  return weight;
}

// The same gas at another height of its atmosphere, where the density and the pressure are these times as large.
fn at_level(u: State, factors: array<real, 2>) -> State {
  var moved = scaled(factors[0], u);
  moved[ENERGY] += (factors[1] - factors[0]) * ideal_internal_energy(gas_of(u).pressure);
  return moved;
}

// The same flow with the density and the pressure of an atmosphere, unless those are zero.
fn in_atmosphere(u: State, layer: array<real, 2>) -> State {
  return select(u, at_level(u, array<real, 2>(layer[0] / u[0], layer[1] / gas_of(u).pressure)), layer[0] > 0.0);
}

// An Euler step gives falling gas the kinetic energy (g dt)^2 / 2 before gravity has done that work, and takes it from the
// heat. The time step keeps that to a quarter of the heat. But gas can cool without end as it expands, so it counts as
// having at least this part of the kinetic energy that it has or gains across a cell.
const LEAST_HEAT = 1e-5;

fn falling_rate(cell: Cell, inverse_spacing: real) -> real {
  let gas = gas_of(cell.u);
  let kinetic = 0.5 * inner(gas.velocity, gas.velocity) + STRONGEST_GRAVITY / inverse_spacing;
  return STRONGEST_GRAVITY * sqrt(2.0 / max(ideal_internal_energy(gas.pressure) / gas.density, LEAST_HEAT * kinetic));
}

// In gas that is colder still, the work that keeps a tenth of the heat, over half a cell. Each axis does its part.
fn advanced_work(u: State, rise: real, spacing: real, dt: real) -> State {
  let lack = 0.5 * u[0] * square(STRONGEST_GRAVITY * dt) - 0.9 * ideal_internal_energy(gas_of(u).pressure);
  let fraction = square(2.0 * rise / (STRONGEST_GRAVITY * spacing));
  return scaled(select(0.0, 0.5 * spacing * fraction * lack / dt, lack > 0.0), unit(ENERGY));
}
