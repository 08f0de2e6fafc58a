// A pulse of sound spreads through rock of uncertain stiffness, for "shockline uq".
import { defineCase, logNormalField, type UqPlan } from 'shockline';

const stiffness = logNormalField({ deviation: 0.4, length: 0.1, correlation: 'gaussian' });

export default defineCase({ stiffness }, ({ stiffness }) => ({
  model: 'acoustics',
  domain: [
    [0, 1],
    [0, 1],
  ],
  cells: 128,
  initial: (x, y) => [Math.exp(-200 * ((x - 0.5) ** 2 + (y - 0.5) ** 2)), 0, 0],
  fields: { material: stiffness },
  boundaries: 'solid-wall',
  scheme: 'central',
  riemann: 'hll',
  end: 0.3,
}));

export const uq: UqPlan = { L: 2, ML: 16, variables: ['pressure'] };
