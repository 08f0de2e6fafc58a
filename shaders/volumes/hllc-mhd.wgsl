// Three waves: the field within the fan is that of HLL's one middle state (Li, 2005).
fn fan_flux(contact: Contact, axis: u32) -> State {
  let left = contact.left;
  let right = contact.right;
  let change = combine(minus(left.f, right.f), right.speed, minus(right.u, left.u));
  let middle = combine(left.u, 1.0 / (right.speed - left.speed), change);
  let flank = upwind_flank(contact);
  let behind = behind_fast_wave(flank, contact, plasma_of(middle).field, axis);
  return across_wave(flank.f, flank.side, flank.speed, flank.u, with_work(behind, flank, contact, alignment_of(middle), axis));
}
