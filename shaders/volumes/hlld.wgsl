// Five waves: HLLD, which adds the two rotational discontinuities (Miyoshi and Kusano, 2005).

// Nearer than this, a fast wave and an Alfven wave count as one, and the field does not change across it.
const DEGENERATE = 1e-4;

fn outer_state(flank: Flank, contact: Contact, axis: u32) -> State {
  var field = plasma_of(flank.u).field;
  let normal = square(field[axis]);
  let below = flank.intake * (flank.speed - contact.speed) - normal;
  let above = flank.intake * (flank.speed - flank.velocity) - normal;
  for (var k = 0u; k < 3u; k++) {
    if (k != axis) {
      field[k] *= select(1.0, above / below, abs(below) > DEGENERATE * normal);
    }
  }
  let u = behind_fast_wave(flank, contact, field, axis);
  return with_work(u, flank, contact, alignment_of(u), axis);
}

// The state between a rotational discontinuity and the contact. `own` is `left` or `right`.
fn inner_state(left: State, right: State, own: State, side: real, axis: u32) -> State {
  let a = plasma_of(left);
  let b = plasma_of(right);
  let sense = select(-1.0, 1.0, own[FIELD + axis] > 0.0);
  let per_root = 1.0 / (sqrt(a.density) + sqrt(b.density));
  var u = own;
  for (var k = 0u; k < 3u; k++) {
    if (k != axis) {
      let slip = b.velocity[k] - a.velocity[k];
      let twist = b.field[k] - a.field[k];
      u[1 + k] = own[0] * (a.velocity[k] + (sqrt(b.density) * slip + sense * twist) * per_root);
      u[FIELD + k] = a.field[k] + sqrt(a.density) * (twist + sense * sqrt(b.density) * slip) * per_root;
    }
  }
  u[ENERGY] += side * sense * sqrt(own[0]) * (alignment_of(own) - alignment_of(u));
  return u;
}

fn fan_flux(contact: Contact, axis: u32) -> State {
  let left = outer_state(contact.left, contact, axis);
  let right = outer_state(contact.right, contact, axis);
  let flank = upwind_flank(contact);
  var outer = right;
  if (contact.speed >= 0.0) {
    outer = left;
  }
  let alfven = contact.speed + flank.side * abs(outer[FIELD + axis]) / sqrt(outer[0]);
  let f = across_wave(flank.f, flank.side, flank.speed, flank.u, outer);
  return across_wave(f, flank.side, alfven, outer, inner_state(left, right, outer, flank.side, axis));
}
