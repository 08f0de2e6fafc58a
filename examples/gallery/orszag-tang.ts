// A smooth vortex in a plasma breaks into shocks (Orszag and Tang, 1979). Try --set riemann=hlld.
import { defineCase } from 'shockline';

export default defineCase({ gamma: 5 / 3 }, ({ gamma }) => ({
  model: 'mhd',
  domain: [
    [0, 2 * Math.PI],
    [0, 2 * Math.PI],
  ],
  cells: 192,
  initial: (x, y) => ({
    density: gamma ** 2,
    velocity: [-Math.sin(y), Math.sin(x)],
    magnetic: [-Math.sin(y), Math.sin(2 * x)],
    pressure: gamma,
  }),
  physics: { gamma },
  scheme: 'sd2',
  muscl: { theta: 1.4 },
  end: Math.PI,
}));
