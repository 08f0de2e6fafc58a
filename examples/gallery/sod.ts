// Sod's shock tube: a rarefaction, a contact and a shock.
import { defineCase } from 'shockline';

export default defineCase({ pressureRatio: 10 }, ({ pressureRatio }) => ({
  model: 'euler1d',
  domain: [[0, 1]],
  cells: 400,
  initial: (x) => (x < 0.5 ? { density: 1, pressure: 1 } : { density: 0.125, pressure: 1 / pressureRatio }),
  boundaries: 'extrapolate',
  end: 0.2,
}));
