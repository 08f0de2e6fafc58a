// Tridiagonal systems along a line, by elimination forwards and substitution backwards (Thomas, 1949).

// below * x[j - 1] + own * x[j] + above * x[j + 1] = right
struct Row {
  below: real,
  own: real,
  above: real,
  right: real,
}

// What elimination leaves of a row: x[j] = value - gain * x[j + 1]. These are Thomas's d' and c'.
struct Link {
  gain: real,
  value: real,
}

fn explicit_row(value: real) -> Row {
  return Row(0.0, 1.0, 0.0, value);
}

fn eliminate(row: Row, last: Link) -> Link {
  let scale = 1.0 / (row.own - row.below * last.gain);
  return Link(scale * row.above, scale * (row.right - row.below * last.value));
}

fn substitute(link: Link, next: real) -> real {
  return link.value - link.gain * next;
}
