// The lid-driven cavity (Ghia, Ghia and Shin, 1982), by implicit steps that end at the steady state.
import { defineCase } from 'shockline';

export default defineCase({ reynolds: 100, mach: 0.01 }, ({ reynolds, mach }) => ({
  model: 'navierstokes2d',
  domain: [
    [0, 1],
    [0, 1],
  ],
  cells: 64,
  // The speed of sound is 1, so the lid moves at the Mach number.
  initial: () => ({ density: 1, pressure: 1 / 1.4 }),
  boundaries: { all: 'noslip-wall', top: { type: 'noslip-wall', velocity: [mach, 0] } },
  physics: { Re: reynolds, Minf: mach },
  scheme: 'upw5',
  implicit: 'all',
  tolerance: 1e-3,
  steady: 1e-2,
  end: 100 / mach,
}));
