// Earlier names, which users' WGSL may still use. Shockline's own code does not. A case that has WGSL of its own gets each
// declaration whose names it knows, so a declaration may use only those above it. Never remove one.

alias Steps = Differences;

fn roughness(d: Steps, epsilon: real) -> Weights { return smoothness_indicators(d, epsilon); }
fn least(beta: Weights) -> real { return least_indicator(beta); }
fn relative_trust(beta: Weights) -> Weights { return jiang_shu_alpha(beta); }
fn trust_against(beta: Weights, tau: real) -> Weights { return weno_z_alpha(beta, tau); }
fn stencil_trust(d: Steps, epsilon: real) -> Weights { return alpha_weights(d, epsilon); }
fn evenness(a: real, b: real) -> real { return smoothness_sensor(a, b); }
fn short_indicators(d: Steps) -> array<real, 3> { return three_point_indicators(d); }
fn short_weights(d: Steps, optimal: array<real, 3>) -> array<real, 3> {
  return three_point_weights(three_point_indicators(d), optimal);
}

alias Waves = Eigensystem;

fn waves_at(u: State, axis: u32) -> Waves { return eigensystem_at(u, axis); }
fn average_waves(left: State, right: State, axis: u32) -> Waves { return roe_eigensystem(left, right, axis); }
fn interpolated_waves(left: State, right: State, axis: u32) -> Waves {
  return interpolation_eigensystem(left, right, axis);
}
fn mean_waves(left: Cell, right: Cell, axis: u32) -> Waves { return mean_eigensystem(left, right, axis); }
fn warmed(waves: Waves, mach: real) -> Waves { return with_mach_limit(waves, mach); }
fn wave_speeds(waves: Waves) -> State { return eigenvalues(waves); }
fn to_waves(waves: Waves, change: State) -> State { return to_characteristic(waves, change); }
fn from_waves(waves: Waves, amplitudes: State) -> State { return from_characteristic(waves, amplitudes); }
fn speed_range(fan: Fan, wave: u32) -> array<real, 2> { return eigenvalue_range(fan, wave); }
fn damped_by_waves(face: Face, waves: Waves, speeds: State, axis: u32) -> State {
  return characteristic_flux(face, waves, speeds, axis);
}

const LEAST_SHARE = LEAST_FRACTION;

struct Flank { side: real, u: State, f: State, velocity: real, pressure: real, speed: real, intake: real }
struct Contact { speed: real, pressure: real, left: Flank, right: Flank }

fn as_flank(a: OuterState) -> Flank { return Flank(a.side, a.u, a.f, a.un, a.p, a.s, a.mass_flux); }
fn as_outer(a: Flank) -> OuterState { return OuterState(a.side, a.u, a.f, a.velocity, a.pressure, a.speed, a.intake); }
fn as_contact(a: StarRegion) -> Contact { return Contact(a.sstar, a.pstar, as_flank(a.left), as_flank(a.right)); }
fn as_star(a: Contact) -> StarRegion { return StarRegion(a.speed, a.pressure, as_outer(a.left), as_outer(a.right)); }
fn flank_of(side: real, u: State, f: State, speed: real, axis: u32) -> Flank {
  return as_flank(outer_state_of(side, u, f, speed, axis));
}
fn contact_of(face: Face, axis: u32) -> Contact { return as_contact(star_region(face, axis)); }
fn upwind_flank(contact: Contact) -> Flank { return as_flank(upwind_side(as_star(contact))); }
fn compressed(flank: Flank, contact: Contact, axis: u32) -> State {
  return star_state(as_outer(flank), as_star(contact), axis);
}
fn outer_state(flank: Flank, contact: Contact, axis: u32) -> State {
  let u = single_star_state(as_outer(flank), as_star(contact), axis);
  return with_magnetic_work(u, as_outer(flank), as_star(contact), alignment_of(u), axis);
}
fn inner_state(left: State, right: State, own: State, side: real, axis: u32) -> State {
  return double_star_state(left, right, own, side, axis);
}
fn behind_fast_wave(flank: Flank, contact: Contact, field: Triple, axis: u32) -> State {
  return magnetic_star_state(as_outer(flank), as_star(contact), field, axis);
}
fn with_work(u: State, flank: Flank, contact: Contact, alignment: real, axis: u32) -> State {
  return with_magnetic_work(u, as_outer(flank), as_star(contact), alignment, axis);
}
fn fan_flux(contact: Contact, axis: u32) -> State { return star_flux(as_star(contact), axis); }

struct Shares { level: State, push: Gradient }

fn shares_of(cell: Cell, around: array<Neighbours, NDIMS>, midway: Cell, source_rate: State, dt: real) -> Shares {
  let contribution = contribution_of(cell, around, midway, source_rate, dt);
  return Shares(contribution.mean, contribution.transport);
}
fn rate_of_change(before: State, after: State, dt: real) -> State { return euler_rhs(before, after, dt); }
fn across_wave(f: State, side: real, speed: real, outer: State, inner: State) -> State {
  return rankine_hugoniot_flux(f, side, speed, outer, inner);
}

fn step_rate(cell: Cell, inverse_spacing: Vector) -> real {
  var total = wave_rate(cell, inverse_spacing);
  for (var k = 0u; k < NDIMS * NDIMS; k++) {
    total += diffusivity(cell, k / NDIMS, k % NDIMS) * unit_diffusion_rate(inverse_spacing, k / NDIMS, k % NDIMS);
  }
  return total;
}

fn allowed_step(rate: real, cfl: real, longest: real, remaining: real) -> real {
  return landing_step(wanted_step(rate, cfl, longest), Countdown(remaining, 0.0));
}

// A simpler limiter than that of upwinding/positivity.wgsl.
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
  let safe = lax_friedrichs_flux(left, right, axis);
  let share = min(
    safe_share(pushed(left, safe, 1.0, dt, axis), pushed(left, bold, 1.0, dt, axis)),
    safe_share(pushed(right, safe, -1.0, dt, axis), pushed(right, bold, -1.0, dt, axis))
  );
  return limited_flux(safe, bold, share);
}

fn with_carbuncle_fix(face_flux: State, face: Face, damped_jump: State, across: real, axis: u32) -> State {
  return towards_hll(face_flux, face, damped_jump, shock_sensor(face, across, axis), axis);
}
