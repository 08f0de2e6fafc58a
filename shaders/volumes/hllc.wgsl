// HLLC, which adds the contact to HLL (Toro, Spruce and Speares, 1994). Three waves, of speeds sl, sstar and sr, part
// the two outer states from two star states. The solvers for a plasma build on it.

// What lies outside the fan on one side. `side` is -1 for the left.
struct OuterState {
  side: real,
  u: State,
  f: State,
  // The normal velocity, and the total pressure.
  un: real,
  p: real,
  // sl or sr, and the mass flux through that wave, density (s - un).
  s: real,
  mass_flux: real,
}

// The normal velocity and the total pressure are the same on both sides of the contact.
struct StarRegion {
  sstar: real,
  pstar: real,
  left: OuterState,
  right: OuterState,
}

fn outer_state_of(side: real, u: State, f: State, s: real, axis: u32) -> OuterState {
  let un = u[1 + axis] * (1.0 / u[0]);
  return OuterState(side, u, f, un, total_pressure(u), s, u[0] * (s - un));
}

// The star speed of Batten, Clarke, Lambert and Causon (1997), (pr - pl + ml ul - mr ur) / (ml - mr), where m is the
// mass flux. It is counted from ul, so that a contact is exact.
fn star_region(face: Face, axis: u32) -> StarRegion {
  let sl = face_span(face, axis).slowest;
  let sr = face_span(face, axis).fastest;
  let l = outer_state_of(-1.0, face.u_left, face.f_left, sl, axis);
  let r = outer_state_of(1.0, face.u_right, face.f_right, sr, axis);
  let sstar_minus_ul = (r.mass_flux * (r.un - l.un) - (r.p - l.p)) / (r.mass_flux - l.mass_flux);
  let sstar = l.un + sstar_minus_ul;
  let pstar = l.p + l.mass_flux * sstar_minus_ul;
  return StarRegion(sstar, pstar, l, r);
}

// The outer state on the side of the contact that the face lies on.
fn upwind_side(star: StarRegion) -> OuterState {
  if (star.sstar >= 0.0) {
    return star.left;
  }
  return star.right;
}

// The state behind the outer wave, if only the total pressure acts across it.
fn star_state(outer: OuterState, star: StarRegion, axis: u32) -> State {
  let scale = 1.0 / (outer.s - star.sstar);
  var ustar = scaled((outer.s - outer.un) * scale, outer.u);
  ustar[1 + axis] = ustar[0] * star.sstar;
  ustar[ENERGY] += (star.pstar * star.sstar - outer.p * outer.un) * scale;
  return ustar;
}

// f + s (ustar - u) across a wave on one side. A wave that runs towards the other side does not pass the face.
fn rankine_hugoniot_flux(f: State, side: real, s: real, u: State, ustar: State) -> State {
  return combine(f, side * max(side * s, 0.0), minus(ustar, u));
}

fn hllc_flux(face: Face, axis: u32) -> State {
  let star = star_region(face, axis);
  let outer = upwind_side(star);
  return rankine_hugoniot_flux(outer.f, outer.side, outer.s, outer.u, star_state(outer, star, axis));
}
