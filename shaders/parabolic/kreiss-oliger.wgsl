// The dissipation of Kreiss and Oliger (1973), times the spacing. The shortest wave decays at KO_STRENGTH.
fn kreiss_oliger(d: Neighbourhood) -> real {
  var level = d;
  for (var rounds = 1u; rounds < KO_ORDER / 2u; rounds++) {
    let last = level;
    for (var k = rounds; k < 8u - rounds; k++) {
      level[k] = -0.25 * ((last[k + 1] - last[k]) - (last[k] - last[k - 1]));
    }
  }
  return 0.25 * KO_STRENGTH * (level[4] - level[3]);
}
