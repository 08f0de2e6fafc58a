// Matrices that act on a state. They are factored without pivoting.

// A list of columns.
alias Matrix = array<State, NVARS>;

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
