// Four slip lines wind up: configuration 6 of Lax and Liu (1998), with the staggered central scheme.
import { defineCase } from 'shockline';

const quadrants = [
  { density: 1, velocity: [-0.75, 0.5], pressure: 1 },
  { density: 3, velocity: [-0.75, -0.5], pressure: 1 },
  { density: 2, velocity: [0.75, 0.5], pressure: 1 },
  { density: 1, velocity: [0.75, -0.5], pressure: 1 },
];

export default defineCase({
  model: 'euler2d',
  domain: [
    [0, 1],
    [0, 1],
  ],
  cells: 200,
  initial: (x, y) => quadrants[Number(x > 0.5) + 2 * Number(y > 0.5)],
  boundaries: 'extrapolate',
  scheme: 'fd2',
  muscl: { theta: 2 },
  cfl: 0.95,
  end: 0.3,
});
