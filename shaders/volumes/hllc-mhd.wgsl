// Three waves: the field within the fan is that of HLL's one middle state (Li, 2005).
fn star_flux(star: StarRegion, axis: u32) -> State {
  let left = star.left;
  let right = star.right;
  let change = combine(minus(left.f, right.f), right.s, minus(right.u, left.u));
  let middle = combine(left.u, 1.0 / (right.s - left.s), change);
  let outer = upwind_side(star);
  let ustar = magnetic_star_state(outer, star, plasma_of(middle).field, axis);
  let worked = with_magnetic_work(ustar, outer, star, alignment_of(middle), axis);
  return rankine_hugoniot_flux(outer.f, outer.side, outer.s, outer.u, worked);
}
