// The probability density of two generators' angles and speeds, under noise in their power.
import { defineCase } from 'shockline';

const [ANGLE, SPEED] = [1.2, 0.025];

export default defineCase({ noise: 0.0125 }, ({ noise }) => ({
  model: 'fp-power-system-3bus',
  domain: [
    [-ANGLE, ANGLE],
    [-ANGLE, ANGLE],
    [-SPEED, SPEED],
    [-SPEED, SPEED],
  ],
  cells: [25, 25, 17, 17],
  initial: (a, b, v, w) => Math.exp(-(a * a + b * b) / 0.08 - (v * v + w * w) / 5e-5),
  boundaries: { type: 'dirichlet', values: 0 },
  physics: { sigma: [noise, 0, 0, noise] },
  end: 0.25,
}));
