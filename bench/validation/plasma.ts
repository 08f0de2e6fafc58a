/** The classic cases for a plasma. */
import type { Primitives } from '../../dist/physics/fluids/primitives.js';
import { AGAINST_FINER, type Classic, changeOf, errorOf, square } from './classic.js';

const [COS, SIN] = [1 / Math.sqrt(5), 2 / Math.sqrt(5)];

/** Circularly polarised, with a period of 1 (Toth, 2000). */
function alfvenWave(x: number, y: number): Primitives {
  const phase = 2 * Math.PI * (x * COS + y * SIN);
  const [across, up] = [0.1 * Math.sin(phase), 0.1 * Math.cos(phase)];
  const velocity = [-across * SIN, across * COS, up];
  return { density: 1, velocity, pressure: 0.1, magnetic: [COS + velocity[0], SIN + velocity[1], up] };
}

/** From differences of its potential, so that it has no divergence on the grid (Gardiner and Stone, 2005). */
function fieldLoop(x: number, y: number): Primitives {
  const h = 2 / 64;
  const potential = (dx: number, dy: number): number => 1e-3 * Math.max(0.3 - Math.hypot(x + dx, y + dy), 0);
  const magnetic = [potential(0, h) - potential(0, -h), potential(-h, 0) - potential(h, 0)];
  return { density: 1, velocity: [2, 1, 1], pressure: 1, magnetic: magnetic.map((part) => part / (2 * h)) };
}

export const PLASMA: Record<string, Classic> = {
  'Brio and Wu': {
    problem: {
      model: 'mhd',
      domain: [[0, 1]],
      cells: 400,
      initial: (x) =>
        x < 0.5
          ? { density: 1, pressure: 1, magnetic: [0.75, 1] }
          : { density: 0.125, pressure: 0.1, magnetic: [0.75, -1] },
      boundaries: 'extrapolate',
      physics: { gamma: 2 },
      end: 0.1,
    },
    measure: AGAINST_FINER,
    most: 6.6e-3,
  },
  'Oblique Alfvén wave': {
    problem: {
      model: 'mhd',
      domain: [COS, SIN].map((part) => [0, 1 / part]),
      cells: 64,
      initial: alfvenWave,
      exact: () => alfvenWave,
      end: 1,
    },
    measure: errorOf('B_z', 6),
    most: 1.3e-4,
  },
  'Field loop, twice round': {
    problem: {
      model: 'mhd',
      domain: [1, 0.5].map((half) => [-half, half]),
      cells: 64,
      initial: fieldLoop,
      end: 2,
    },
    measure: changeOf('magnetic energy', (u) => u[4] ** 2 + u[5] ** 2),
    most: 0.17,
  },
  'Blast at β = 2.5·10⁻⁴': {
    problem: {
      model: 'mhd',
      domain: square(-0.5, 0.5),
      cells: 64,
      initial: (x, y) => ({
        density: 1,
        pressure: Math.hypot(x, y) < 0.1 ? 1000 : 0.1,
        magnetic: [100 / Math.sqrt(4 * Math.PI)],
      }),
      physics: { gamma: 1.4 },
      end: 0.01,
    },
    measure: changeOf('energy', (u) => u[7]),
    most: 1e-6,
  },
};
