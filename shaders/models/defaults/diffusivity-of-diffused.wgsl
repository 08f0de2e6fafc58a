// The largest slope of what diffuses, found by a small change of the state.
fn diffusivity(cell: Cell, first: u32, second: u32) -> real {
  var slope: real;
  for (var i = 0u; i < NVARS; i++) {
    let change = 0.01 * abs(cell.u[i]) + 1e-6 / PER_UNIT;
    var nudged = cell;
    nudged.u[i] += change;
    slope = max(slope, abs(diffused(nudged, first, second)[i] - diffused(cell, first, second)[i]) / change);
  }
  return slope;
}
