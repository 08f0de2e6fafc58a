// Rusanov's flux, less its damping of what only moves with the plasma, in the manner of HLLEM (Einfeldt, Munz, Roe and
// Sjogreen, 1991). That is the part of a jump which changes neither the velocity nor the total pressure. Its density is
// damped at the speed of the flow, and its tangential field at that of the Alfven waves. So a contact or a tangential
// discontinuity at rest stays sharp. Shear is damped in full, which keeps strong shocks from breaking up.

// Nothing is spared once the kinetic energy of a jump is this part of its energy in the density, or in the field.
const MOST_MOTION = 0.01;

// 1 at a contact, and 0 at any wave that changes the velocity. `energy` is twice that of the jump at rest.
fn contact_weight(left: State, right: State, energy: real) -> real {
  var motion: real;
  for (var k = 0u; k < 3u; k++) {
    motion += square(plasma_of(right).velocity[k] - plasma_of(left).velocity[k]);
  }
  motion *= min(left[0], right[0]) / MOST_MOTION;
  return select(0.0, 1.0 - motion / energy, motion < energy);
}

fn tangential_field(u: State, axis: u32) -> Triple {
  var field = plasma_of(u).field;
  field[axis] = 0.0;
  return field;
}

// Of the gas and the tangential field, to first order about `middle`.
fn pressure_change(middle: Plasma, change: State, axis: u32) -> real {
  let kinetic = product_of(middle.velocity, Triple(change[1], change[2], change[3])) - specific_kinetic(middle) * change[0];
  let tangential = product_of(middle.field, tangential_field(change, axis));
  return ideal_pressure(change[ENERGY] - kinetic - tangential - middle.field[axis] * change[FIELD + axis]) + tangential;
}

fn specific_kinetic(plasma: Plasma) -> real {
  return 0.5 * product_of(plasma.velocity, plasma.velocity);
}

// The change of that pressure in a compression along an axis, over the relative change of the density.
fn stiffness_along(u: State, axis: u32) -> real {
  return GAMMA * plasma_of(u).pressure + product_of(tangential_field(u, axis), tangential_field(u, axis));
}

fn alfven_wave_speed(u: State, axis: u32) -> real {
  return abs(plasma_of(u).velocity[axis]) + sqrt(square(u[FIELD + axis]) * (1.0 / u[0]));
}

fn upwind(face: Face, axis: u32) -> State {
  let left = face.left.u;
  let right = face.right.u;
  let least_density = min(left[0], right[0]);
  // The mean velocity is weighted by mass, so that the damping of momentum does not overshoot on the lighter side.
  var mean_state = mean(face.u_left, face.u_right);
  mean_state[0] = max(mean_state[0], least_density);
  let middle = plasma_of(mean_state);
  let change = jump(face);
  let compression = pressure_change(middle, change, axis) / max(stiffness_along(left, axis), stiffness_along(right, axis));

  let speed = face_speed(face, axis);
  let flow = max(abs(plasma_of(left).velocity[axis]), abs(plasma_of(right).velocity[axis]));
  let alfven = max(alfven_wave_speed(left, axis), alfven_wave_speed(right, axis));
  let density_step = (right[0] - left[0]) / max(left[0], right[0]);
  let field_step = tangential_field(minus(right, left), axis);
  let density_weight = contact_weight(left, right, min(stiffness_of(left), stiffness_of(right)) * square(density_step));
  let field_weight = contact_weight(left, right, product_of(field_step, field_step));

  // A single cell that is far lighter than its neighbours gets much of their density, and sound would grow in it.
  let resolved = clamp(3.0 - min(face.u_left[0], face.u_right[0]) / least_density, 0.0, 1.0);

  var spared: State;
  spared[0] = resolved * density_weight * (speed - flow) * (change[0] - least_density * compression);
  var magnetic: real;
  for (var k = 0u; k < 3u; k++) {
    spared[1 + k] = spared[0] * middle.velocity[k];
    if (k != axis) {
      spared[FIELD + k] = field_weight * (speed - alfven) * (change[FIELD + k] - middle.field[k] * compression);
      magnetic += middle.field[k] * spared[FIELD + k];
    }
  }
  // The gas gives up as much pressure as the field gains.
  spared[ENERGY] = spared[0] * specific_kinetic(middle) + magnetic - ideal_internal_energy(magnetic);
  return dissipated(face, minus(scaled(speed, change), spared));
}
