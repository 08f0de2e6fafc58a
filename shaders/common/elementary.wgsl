// More of WGSL's built-in functions, for users' code. These have the accuracy of each back end's precision.

// Pi in two parts. The first is short, so that its whole multiples are exact.
const PI_HEAD = 3.140625;
const PI_TAIL = 9.676535897932385e-4;

// The sine of x plus some half turns, by Taylor's series about the nearest zero.
fn turned_sine(x: real, half_turns: real) -> real {
  let nearest = floor(x / (PI_HEAD + PI_TAIL) + half_turns + 0.5);
  let rest = x - (nearest - half_turns) * PI_HEAD - (nearest - half_turns) * PI_TAIL;
  var total = 1.0;
  for (var n = 20; n > 0; n -= 2) {
    total = 1.0 - total * (square(rest) / real(n * (n + 1)));
  }
  return select(-rest, rest, nearest == 2.0 * floor(0.5 * nearest)) * total;
}

fn sin(x: real) -> real {
  return turned_sine(x, 0.0);
}

fn cos(x: real) -> real {
  return turned_sine(x, 0.5);
}

fn tan(x: real) -> real {
  return sin(x) / cos(x);
}

fn sign(x: real) -> real {
  return select(select(0.0, -1.0, x < 0.0), 1.0, x > 0.0);
}

fn tanh(x: real) -> real {
  let decay = exp(-2.0 * abs(x));
  return sign(x) * (1.0 - decay) / (1.0 + decay);
}

fn mix(a: real, b: real, weight: real) -> real {
  return a + weight * (b - a);
}
