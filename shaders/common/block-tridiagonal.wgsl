// Block-tridiagonal systems with a row for each characteristic variable of a face. The unknowns are states.

// x[j] = value - gain x[j + 1]
struct BlockLink {
  gain: Matrix,
  value: State,
}

// In the face's own characteristic variables the block is nearly diagonal, so it needs no pivoting.
fn eliminate_block(eigen: Eigensystem, rows: array<Row, NVARS>, last: BlockLink) -> BlockLink {
  var below: State;
  var above: State;
  var right: State;
  for (var k = 0u; k < NVARS; k++) {
    below[k] = rows[k].below;
    above[k] = rows[k].above;
    right[k] = rows[k].right;
  }
  var diagonal: Matrix;
  for (var k = 0u; k < NVARS; k++) {
    let carried = to_characteristic(eigen, applied(last.gain, from_characteristic(eigen, unit(k))));
    diagonal[k] = minus(scaled(rows[k].own, unit(k)), times(below, carried));
  }
  let lu = factored(diagonal);
  var link: BlockLink;
  for (var k = 0u; k < NVARS; k++) {
    link.gain[k] = from_characteristic(eigen, solved(lu, times(above, to_characteristic(eigen, unit(k)))));
  }
  link.value = from_characteristic(eigen, solved(lu, minus(right, times(below, to_characteristic(eigen, last.value)))));
  return link;
}

fn substitute_block(link: BlockLink, next: State) -> State {
  return minus(link.value, applied(link.gain, next));
}

// below w[j - 1] + w[j] + above w[j + 1] = right, where each w is in the characteristic variables of its own face.
struct UnitBlockRow {
  below: Matrix,
  above: Matrix,
  right: State,
}

// From the eigensystems of the faces before, here and after. At the end of a line, those beyond it may be unphysical.
fn unit_block_row(eigens: array<Eigensystem, 3>, rows: array<Row, NVARS>, at_end: bool) -> UnitBlockRow {
  var result: UnitBlockRow;
  for (var k = 0u; k < NVARS; k++) {
    result.right[k] = unit_row(rows[k]).right;
    let before = to_characteristic(eigens[1], from_characteristic(eigens[0], unit(k)));
    let after = to_characteristic(eigens[1], from_characteristic(eigens[2], unit(k)));
    for (var i = 0u; i < NVARS; i++) {
      result.below[k][i] = select(unit_row(rows[i]).below * before[i], 0.0, at_end);
      result.above[k][i] = select(unit_row(rows[i]).above * after[i], 0.0, at_end);
    }
  }
  return result;
}

// The same step as `cyclic_reduction`.
fn block_reduction(before: UnitBlockRow, row: UnitBlockRow, after: UnitBlockRow) -> UnitBlockRow {
  var diagonal: Matrix;
  for (var k = 0u; k < NVARS; k++) {
    diagonal[k] = minus(unit(k), plus(applied(row.below, before.above[k]), applied(row.above, after.below[k])));
  }
  let lu = factored(diagonal);
  var result: UnitBlockRow;
  for (var k = 0u; k < NVARS; k++) {
    result.below[k] = scaled(-1.0, solved(lu, applied(row.below, before.below[k])));
    result.above[k] = scaled(-1.0, solved(lu, applied(row.above, after.above[k])));
  }
  result.right = solved(lu, minus(row.right, plus(applied(row.below, before.right), applied(row.above, after.right))));
  return result;
}

// Elimination is a reduction in which the row after only renames its unknown.
fn eliminate_unit_block(row: UnitBlockRow, last: BlockLink) -> BlockLink {
  var renaming: UnitBlockRow;
  for (var k = 0u; k < NVARS; k++) {
    renaming.above[k] = scaled(-1.0, unit(k));
  }
  let reduced = block_reduction(UnitBlockRow(renaming.below, last.gain, last.value), row, renaming);
  return BlockLink(reduced.above, reduced.right);
}
