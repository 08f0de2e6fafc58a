// The same pulse in a plane, at a Reynolds number of 10,000, for "shockline rom".
import { defineCase, type RomPlan } from 'shockline';

// Both parts of the velocity start alike, and so stay alike. One variable stands for them.
export default defineCase({ a: 0.8, w: 1 }, ({ a, w }) => ({
  model: 'burgers',
  domain: [
    [-3, 3],
    [-3, 3],
  ],
  cells: 60,
  initial: (x, y) => a * Math.exp(-(x * x + y * y) / w),
  boundaries: { type: 'dirichlet', values: 0 },
  physics: { viscosity: 1e-4 },
  end: 1,
}));

export const rom: RomPlan = { parameters: { a: [0.7, 0.9], w: [0.9, 1.1] } };
