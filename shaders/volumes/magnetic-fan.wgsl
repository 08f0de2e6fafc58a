// What the solvers of three and of five waves for a plasma share.

fn with_normal_field(cell: Cell, field: real, axis: u32) -> Cell {
  var result = cell;
  result.u[ENERGY] += 0.5 * (square(field) - square(cell.u[FIELD + axis]));
  result.u[FIELD + axis] = field;
  return result;
}

// The state behind a fast wave, given the field there. Its energy lacks the work of that field: see `with_work`.
fn behind_fast_wave(flank: Flank, contact: Contact, field: Triple, axis: u32) -> State {
  let outer = plasma_of(flank.u);
  let tension = field[axis] / (flank.speed - contact.speed);
  var u = compressed(flank, contact, axis);
  for (var k = 0u; k < 3u; k++) {
    u[1 + k] -= tension * (field[k] - outer.field[k]);
    u[FIELD + k] = field[k];
  }
  return u;
}

// `alignment` is the product of the velocity and the field within the fan.
fn with_work(u: State, flank: Flank, contact: Contact, alignment: real, axis: u32) -> State {
  let work = u[FIELD + axis] * (alignment_of(flank.u) - alignment) / (flank.speed - contact.speed);
  return combine(u, work, unit(ENERGY));
}

// The fan has one normal field. Its jump is damped as by Rusanov's flux, at constant pressure.
fn riemann_flux(face: Face, axis: u32) -> State {
  let normal = mean(face.u_left, face.u_right)[FIELD + axis];
  let level = face_between(with_normal_field(face.left, normal, axis), with_normal_field(face.right, normal, axis), axis);
  let contact = contact_of(level, axis);
  let damping = -0.5 * max(-contact.left.speed, contact.right.speed) * jump(face)[FIELD + axis];
  var f = fan_flux(contact, axis);
  f[FIELD + axis] = damping;
  f[ENERGY] += normal * damping;
  return f;
}
