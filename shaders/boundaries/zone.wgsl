// What a boundary condition sees when it sets one ghost point.

// The numbers of the zone in boundary.inp. Each type uses its own few.
struct Zone {
  axis: u32,
  // 1 on the low face and -1 on the high one.
  inward: real,
  values: State,
  density: real,
  velocity: Vector,
  pressure: real,
  degree: u32,
}

struct Ghost {
  x: Vector,
  time: real,
  // 1 for the ghost point next to the grid, 2 for the one behind it, and so on.
  depth: real,
  // The state at the point's mirror image in the face, and at its periodic image.
  mirror: State,
  periodic: State,
  // The states on its line, from the face inwards.
  inside: array<State, 8>,
  // Its entry in the zone's data file, at this time.
  data: State,
}
