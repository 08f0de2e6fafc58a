// A Mach 3 shock runs into a sine wave of density (Shu and Osher, 1989).
import { defineCase } from 'shockline';

const shocked = { density: 27 / 7, velocity: (4 * Math.sqrt(35)) / 9, pressure: 31 / 3 };

export default defineCase({
  model: 'euler1d',
  domain: [[-5, 5]],
  cells: 400,
  initial: (x) => (x < -4 ? shocked : { density: 1 + 0.2 * Math.sin(5 * x), pressure: 1 }),
  boundaries: { left: { type: 'dirichlet', values: shocked }, right: 'extrapolate' },
  scheme: 'crweno5',
  weno: { yc: true },
  physics: { upwinding: 'rf-char' },
  end: 1.8,
});
