// Lax's shock tube, with the second-order semi-discrete central scheme (Kurganov and Tadmor, 2000).
import { defineCase } from 'shockline';

export default defineCase({
  model: 'euler1d',
  domain: [[-1, 1]],
  cells: 400,
  initial: (x) =>
    x < 0 ? { density: 0.445, velocity: 0.698, pressure: 3.528 } : { density: 0.5, pressure: 0.571 },
  boundaries: 'extrapolate',
  scheme: 'sd2',
  muscl: { theta: 1.4 },
  end: 0.26,
});
