// How the `FarField` of a non-reflecting side changes.

// The pressure of what has been carried out fades by this part while the flow crosses the domain.
const FADING = 0.25;
// Sound at the angle a moves gas across the face by cos a, which is taken as 1 - OBLIQUE sin^2 a. That is exact at 0 and 35 degrees.
const OBLIQUE = 0.55;
// The weight of the far field's own value in the upwind difference that carries it. It is less in a long step.
const FOLLOWING = 2.5;
// Where the pressure must return to the zone's, its excess is averaged at the first rate and let off at the second, both
// per crossing of the domain by sound. The lag lets a wave or a shock leave first.
const AVERAGING = 0.6;
const LETTING_OFF = 0.12;

// The states in one layer next to the face, and the zone's values, at five points along another axis.
struct Tangent {
  states: array<State, 5>,
  values: array<State, 5>,
  // The areas of the two faces of the middle cell over its volume, and its inverse spacing.
  weights: array<real, 2>,
  inverse_spacing: real,
  // 0 where the grid has too few ghost points for the outer two, or else 1.
  is_wide: real,
}

// The values on the two faces of the middle one of five cells.
fn on_faces(q: array<State, 5>, is_wide: real) -> array<State, 2> {
  var faces: array<State, 2>;
  for (var side = 0u; side < 2u; side++) {
    let near = mean(q[side + 1], q[side + 2]);
    faces[side] = combine(near, is_wide / 6.0, minus(near, mean(q[side], q[side + 3])));
  }
  return faces;
}

// The speed at which vortices are carried out: that of the undisturbed flow, or where none was foreseen, of what is fed in.
fn drift_of(zone: Zone, normal: Normal, far: Gas, gas: Gas) -> real {
  return select(normal.holds_pressure * max(outflow_of(zone, gas), 0.0), outflow_of(zone, far), outflow_of(zone, far) > 0.0);
}

// What the flow beyond the face does along it, where it differs from the zone's values.
struct Along {
  gradient: Gradient,
  // The divergence of its velocity, and that of its velocity times the drift.
  divergence: real,
  spreading: real,
}

fn along_face(zone: Zone, normal: Normal, tangents: array<Tangent, NDIMS>) -> Along {
  var along: Along;
  for (var k = 0u; k < NDIMS; k++) {
    if (k != zone.axis) {
      let tangent = tangents[k];
      var q: array<State, 5>;
      var carried: array<State, 5>;
      for (var i = 0u; i < 5u; i++) {
        let far = gas_of(tangent.values[i]);
        let gas = gas_of(tangent.states[i]);
        q[i] = minus(gas_primitives(gas), gas_primitives(far));
        carried[i] = scaled(drift_of(zone, normal, far, gas), q[i]);
      }
      let sides = on_faces(q, tangent.is_wide);
      let through = on_faces(carried, tangent.is_wide);
      along.gradient[k] = scaled(tangent.inverse_spacing, minus(sides[1], sides[0]));
      along.divergence += tangent.weights[1] * sides[1][1 + k] - tangent.weights[0] * sides[0][1 + k];
      along.spreading += tangent.weights[1] * through[1][1 + k] - tangent.weights[0] * through[0][1 + k];
    }
  }
  return along;
}

// 1 in sound and shocks, whose velocity's gradient is mostly divergence, and 0 in vortices (after Ducros et al., 1999).
fn acoustic_part(zone: Zone, inside: array<State, 8>, normal: Normal, along: Along) -> real {
  let d = differences_at_face(inside);
  var gradient = along.gradient;
  gradient[zone.axis] = scaled(-zone.inward / normal.spacing, combine(combine(d[1], 0.5, d[2]), 1.0 / 3.0, d[3]));
  var whole = square(MACHINE_EPSILON / normal.spacing) * sound_speed_squared(gas_with(d[0]));
  for (var k = 0u; k < NDIMS; k++) {
    whole += inner(gas_with(gradient[k]).velocity, gas_with(gradient[k]).velocity);
  }
  return clamp(8.0 * square(along.divergence + gradient[zone.axis][1 + zone.axis]) / whole - 0.2, 0.0, 1.0);
}

fn entropy_excess(far: Gas, q: State) -> real {
  return q[0] / wave_into(far, q[ENERGY]).density - 1.0;
}

// How the far field changes as the undisturbed flow carries vortices and entropy past the face, frozen (Taylor, 1938).
// In such a pattern, the slopes of the normal velocity and the pressure across the face follow from those along it. So a
// plane wave or shock leaves no trace, and in a duct the mean velocity stays that of the zone.
fn carried_rate(zone: Zone, inside: array<State, 8>, normal: Normal, along: Along, far_field: FarField, vortical: real, step: real) -> FarField {
  let far = gas_of(zone.values);
  let before = continued(inside, normal, 0.5, INFLOW_DEGREE);
  let next = continued(inside, normal, 1.0, INFLOW_DEGREE);
  let after = continued(inside, normal, 1.5, INFLOW_DEGREE);
  let drift = drift_of(zone, normal, far, gas_with(next));
  var turning: real;
  for (var k = 0u; k < NDIMS; k++) {
    turning -= zone.inward * drift * (next[1 + k] - far.velocity[k]) * along.gradient[k][1 + zone.axis];
  }
  let pace = max(outflow_of(zone, far), 0.0) / normal.spacing;
  let following = FOLLOWING / max(3.0 * FOLLOWING * pace * step, 1.0);
  var rate: FarField;
  for (var k = 0u; k < NDIMS; k++) {
    let rise = after[1 + k] - before[1 + k] + following * (far.velocity[k] + far_field.velocity[k] - next[1 + k]);
    rate.velocity[k] = -select(pace * rise, zone.inward * along.spreading, k == zone.axis);
  }
  let rise = entropy_excess(far, after) - entropy_excess(far, before) + following * (far_field.entropy - entropy_excess(far, next));
  rate.entropy = -pace * rise;
  let inertia = next[0] * (turning - (outflow_of(zone, gas_with(next)) - drift) * along.spreading);
  rate.pressure = select(0.0, vortical * inertia, pace > 0.0) - FADING * drift / normal.length * far_field.pressure;
  return rate;
}

// With what sound adds. At an angle, that is the second condition of Engquist and Majda (1977), in a stream as Giles
// (1990) has it. Along a radius it is that of Bayliss and Turkel (1980), which is exact for a spherical wave. The same term
// lets off the pressure at an outlet (Rudy and Strikwerda, 1980). The layers are the last two points and the first ghost points.
fn far_field_rate(zone: Zone, inside: array<State, 8>, normal: Normal, layers: array<array<Tangent, NDIMS>, 3>, far_field: FarField, step: real) -> FarField {
  let far = gas_of(zone.values);
  if (leaves_supersonically(zone, gas_of(inside[0])) || sliding_mach_squared(zone, far) >= 1.0) {
    return FarField();
  }
  let along = along_face(zone, normal, layers[1]);
  let acoustic = acoustic_part(zone, inside, normal, along);
  var rate = carried_rate(zone, inside, normal, along_face(zone, normal, layers[2]), far_field, 1.0 - acoustic, step);
  let gas = gas_with(continued(inside, normal, 1.0, CONTINUED_DEGREE));
  let sound = sqrt(sound_speed_squared(far));
  let wave = wave_into(far, gas.pressure - far_field.pressure);
  let damping = sound * select(0.5 / normal.length, 0.25 * normal.curvature * real(CURVED_AXES == 1u), normal.curvature > 0.0);
  let divergence = 2.0 * along.divergence - along_face(zone, normal, layers[0]).divergence;
  let oblique = acoustic * OBLIQUE * max(sound - abs(outflow_of(zone, far)), 0.0) * divergence;
  // An implicit step is too long to follow sound along the face, and near Mach 1 the term would be unstable.
  let followed = min(1.5 * (1.0 - sliding_mach_squared(zone, far)), 1.0) / max(sound * normal.fineness * step, 1.0);
  rate.spread = followed * oblique + 0.5 * sound * normal.curvature * wave.velocity - damping * far_field.spread;
  let crossing = normal.holds_pressure * sound / normal.length;
  rate.velocity[zone.axis] -= zone.inward * LETTING_OFF * crossing * far_field.backlog;
  rate.backlog = AVERAGING * crossing * (wave.velocity - far_field.backlog);
  return rate;
}

// How fast one number of the far field changes as the undisturbed flow moves it along the face, from its values at five
// points. The difference is upwind, and of third order. At an end of the face, `inward` is the way into it. A stream
// that enters there brings nothing, unless the number `comes_round` the corner.
fn swept_rate(q: array<real, 5>, zone: Zone, axis: u32, inverse_spacing: real, inward: real, comes_round: bool) -> real {
  let stream = gas_of(zone.values).velocity[axis];
  let near = q[2] - select(q[3], q[1], stream > 0.0);
  let far = select(q[3] - q[4], q[1] - q[0], stream > 0.0);
  let ahead = select(select(q[1], q[3], stream > 0.0) - q[2], 2.0 * near - far, inward * stream < 0.0);
  let lost = select(0.0, q[2], inward * stream > 0.0 && !comes_round);
  return -abs(stream) * inverse_spacing * ((2.0 * ahead + 5.0 * near - far) / 6.0 + lost);
}

// The longest time over which the far field may follow its rate. Only implicit steps are longer.
fn longest_lead(zone: Zone, inside: array<State, 8>, normal: Normal) -> real {
  let far = gas_of(zone.values);
  let speed = max(sqrt(inner(far.velocity, far.velocity)), drift_of(zone, normal, far, gas_of(inside[0])));
  let carrying = max(outflow_of(zone, far) / normal.spacing, 2.0 * speed * normal.fineness);
  return 1.0 / (carrying + sqrt(sound_speed_squared(far)) * (normal.curvature + 1.0 / normal.length));
}

// Heun's rule for one number of the far field, which has followed the rate `before` for some time.
fn heun(value: real, before: real, now: real, elapsed: real) -> real {
  return value + 0.5 * elapsed * (now - before);
}
