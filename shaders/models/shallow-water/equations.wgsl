// Shallow water equations (de Saint-Venant, 1871). State: depth, then a discharge for each axis.

fn velocity_of(u: State) -> Vector {
  var velocity: Vector;
  for (var k = 0u; k < NDIMS; k++) {
    velocity[k] = u[1 + k] * (1.0 / floored_mass(u));
  }
  return velocity;
}

struct Water {
  depth: real,
  velocity: Vector,
}

fn state_of(water: Water) -> State {
  var u: State;
  u[0] = water.depth;
  for (var k = 0u; k < NDIMS; k++) {
    u[1 + k] = water.depth * water.velocity[k];
  }
  return u;
}

fn hydrostatic_force(u: State) -> real {
  return 0.5 * GRAVITY * square(u[0]);
}

fn pressure_flux(u: State, axis: u32) -> State {
  return scaled(hydrostatic_force(u), unit(1 + axis));
}

fn advective_flux(u: State, axis: u32) -> State {
  var f = scaled(velocity_of(u)[axis], u);
  f[0] = u[1 + axis];
  return f;
}

fn flux(cell: Cell, axis: u32) -> State {
  return plus(advective_flux(cell.u, axis), pressure_flux(cell.u, axis));
}

fn hoop_flux(cell: Cell) -> State {
  return pressure_flux(cell.u, 0u);
}

fn wave_speed(cell: Cell, axis: u32) -> real {
  return abs(velocity_of(cell.u)[axis]) + sqrt(GRAVITY * cell.u[0]);
}

fn speed_span(cell: Cell, axis: u32) -> Span {
  return span_about(velocity_of(cell.u)[axis], sqrt(GRAVITY * cell.u[0]));
}

fn positive_values(u: State) -> array<real, 1> {
  return array<real, 1>(u[0]);
}

// How much the level of the water rises from a cell to the next along an axis. The host finds the rise of the bed, so
// that its datum costs no digits.
fn surface_rise(left: Cell, right: Cell, axis: u32) -> real {
  return (right.u[0] - left.u[0]) + left.bed_rise[axis];
}

// The integral of g h d(h + b) between two depths. It is the pressure and the bed together, and is zero in a lake at rest.
fn pressure_rise(left: real, right: real, surface: real, axis: u32) -> State {
  return scaled(0.5 * GRAVITY * (left + right) * surface, unit(1 + axis));
}
