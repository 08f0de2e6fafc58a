// The contact in the middle of a fan, across which the normal velocity and the total pressure do not change.

// What lies outside the fan on one side. `side` is -1 for the left.
struct Flank {
  side: real,
  u: State,
  f: State,
  velocity: real,
  pressure: real,
  // The speed of the outermost wave, and the mass that enters the fan through it.
  speed: real,
  intake: real,
}

struct Contact {
  speed: real,
  pressure: real,
  left: Flank,
  right: Flank,
}

fn flank_of(side: real, u: State, f: State, speed: real, axis: u32) -> Flank {
  let velocity = u[1 + axis] * (1.0 / u[0]);
  return Flank(side, u, f, velocity, total_pressure(u), speed, u[0] * (speed - velocity));
}

// Batten, Clarke, Lambert and Causon (1997).
fn contact_of(face: Face, axis: u32) -> Contact {
  let span = face_span(face, axis);
  let left = flank_of(-1.0, face.u_left, face.f_left, span.slowest, axis);
  let right = flank_of(1.0, face.u_right, face.f_right, span.fastest, axis);
  let push = right.intake * (right.velocity - left.velocity) - (right.pressure - left.pressure);
  let gain = push / (right.intake - left.intake);
  return Contact(left.velocity + gain, left.pressure + left.intake * gain, left, right);
}

// The flank that the face lies towards.
fn upwind_flank(contact: Contact) -> Flank {
  if (contact.speed >= 0.0) {
    return contact.left;
  }
  return contact.right;
}

// The state behind the outermost wave, if only the total pressure acts across it.
fn compressed(flank: Flank, contact: Contact, axis: u32) -> State {
  let per_speed = 1.0 / (flank.speed - contact.speed);
  var u = scaled((flank.speed - flank.velocity) * per_speed, flank.u);
  u[1 + axis] = u[0] * contact.speed;
  u[ENERGY] += (contact.pressure * contact.speed - flank.pressure * flank.velocity) * per_speed;
  return u;
}
