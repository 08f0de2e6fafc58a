// A pulse of any height and width steepens, for "shockline rom" (Bonneville and others, 2024).
import { defineCase, type RomPlan } from 'shockline';

export default defineCase({ a: 0.8, w: 1 }, ({ a, w }) => ({
  model: 'burgers',
  domain: [[-3, 3]],
  cells: 1000,
  initial: (x) => a * Math.exp((-x * x) / (2 * w * w)),
  end: 1,
}));

export const rom: RomPlan = { parameters: { a: [0.7, 0.9], w: [0.9, 1.1] } };
