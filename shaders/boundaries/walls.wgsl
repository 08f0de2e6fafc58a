// The velocity at a ghost point behind a wall. A slipping flow follows the wall only across it.
fn wall_velocity(zone: Zone, inside: Vector, slips: bool) -> Vector {
  var velocity = inside;
  for (var k = 0u; k < NDIMS; k++) {
    if (k == zone.axis || !slips) {
      velocity[k] = 2.0 * zone.velocity[k] - inside[k];
    }
  }
  return velocity;
}
