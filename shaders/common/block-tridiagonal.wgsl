// Block-tridiagonal systems with a row for each characteristic variable of a face. The unknowns are states.

// A list of columns.
alias Matrix = array<State, NVARS>;

// x[j] = value - gain x[j + 1]
struct BlockLink {
  gain: Matrix,
  value: State,
}

fn applied(matrix: Matrix, x: State) -> State {
  var result: State;
  for (var k = 0u; k < NVARS; k++) {
    result = combine(result, x[k], matrix[k]);
  }
  return result;
}

// The triangular factors L and U in one matrix, with the reciprocals of U's diagonal.
fn factored(matrix: Matrix) -> Matrix {
  var lu = matrix;
  for (var k = 0u; k < NVARS; k++) {
    lu[k][k] = 1.0 / lu[k][k];
    for (var i = k + 1u; i < NVARS; i++) {
      lu[k][i] *= lu[k][k];
      for (var j = k + 1u; j < NVARS; j++) {
        lu[j][i] -= lu[k][i] * lu[j][k];
      }
    }
  }
  return lu;
}

fn solved(lu: Matrix, right: State) -> State {
  var x = right;
  for (var k = 0u; k < NVARS; k++) {
    for (var i = k + 1u; i < NVARS; i++) {
      x[i] -= lu[k][i] * x[k];
    }
  }
  for (var done = 0u; done < NVARS; done++) {
    let k = NVARS - 1u - done;
    x[k] *= lu[k][k];
    for (var i = 0u; i < k; i++) {
      x[i] -= lu[k][i] * x[k];
    }
  }
  return x;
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
