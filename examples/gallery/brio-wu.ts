// The magnetic shock tube of Brio and Wu (1988), with the staggered central scheme.
import { defineCase } from 'shockline';

export default defineCase({ B1: 0.75 }, ({ B1 }) => ({
  model: 'mhd',
  domain: [[-1, 1]],
  cells: 800,
  initial: (x) =>
    x < 0
      ? { density: 1, pressure: 1, magnetic: [B1, 1] }
      : { density: 0.125, pressure: 0.1, magnetic: [B1, -1] },
  boundaries: 'extrapolate',
  physics: { gamma: 2 },
  scheme: 'fd2',
  muscl: { theta: 1.4 },
  cfl: 0.8,
  end: 0.2,
}));
