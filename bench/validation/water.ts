/** The classic cases for shallow water. */
import type { Problem } from '../../dist/index.js';
import type { Primitives } from '../../dist/physics/fluids/primitives.js';
import { type Classic, errorOf, square } from './classic.js';
import { rootOf } from './riemann.js';

const GRAVITY = 9.81;
const DEPTH = errorOf('depth');

/** Ritter's solution onto a dry bed, and Stoker's onto a wet one. */
function damBreak(deep: number, shallow: number): Problem {
  const celerity = Math.sqrt(GRAVITY * deep);
  const fanVelocity = (depth: number): number => 2 * (celerity - Math.sqrt(GRAVITY * depth));
  const boreVelocity = (depth: number): number =>
    (depth - shallow) * Math.sqrt((GRAVITY * (depth + shallow)) / (2 * depth * shallow));
  const middle = shallow && rootOf((depth) => boreVelocity(depth) - fanVelocity(depth), shallow, deep);
  const front = shallow ? (middle * fanVelocity(middle)) / (middle - shallow) : 2 * celerity;
  function at(speed: number): Primitives {
    if (speed > front) return { depth: shallow };
    const depth = Math.min(deep, Math.max(middle, (2 * celerity - speed) ** 2 / (9 * GRAVITY)));
    return { depth, velocity: fanVelocity(depth) };
  }
  return {
    model: 'shallow-water-1d',
    domain: [[-5, 5]],
    cells: 200,
    initial: (x) => ({ depth: x < 0 ? deep : shallow }),
    exact: (t) => (x) => at(x / t),
    boundaries: 'extrapolate',
    physics: { gravity: GRAVITY },
    end: 6,
  };
}

/** A plane surface that swings, or circles, in a parabolic bowl (Thacker, 1981). */
function bowl(ndims: 1 | 2, cells: number, periods: number): Problem {
  const [depth, swing] = [0.1, 0.5];
  const frequency = Math.sqrt(2 * GRAVITY * depth);
  const bed = (...x: number[]): number => depth * (Math.hypot(...x) ** 2 - 1);
  const exact =
    (t: number) =>
    (...x: number[]): Primitives => {
      const phases = x.map((_, axis) => frequency * t - (axis * Math.PI) / 2);
      return {
        depth: Math.max(0, -bed(...phases.map((phase, axis) => x[axis] - swing * Math.cos(phase)))),
        velocity: phases.map((phase) => -swing * frequency * Math.sin(phase)),
      };
    };
  return {
    model: `shallow-water-${ndims}d`,
    domain: Array(ndims).fill([-2, 2]),
    cells,
    fields: { topography: bed },
    initial: exact(0),
    exact,
    boundaries: 'shallow-water-slip-wall',
    physics: { gravity: GRAVITY },
    end: (2 * Math.PI * periods) / frequency,
  };
}

const hills = (x: number, y: number): number => Math.sin(5 * x) * Math.cos(4 * y) + (x > 0.3 ? 0.4 : 0);
const lake = (x: number, y: number): Primitives => ({ depth: Math.max(0, 0.5 - hills(x, y)) });

export const WATER: Record<string, Classic> = {
  'Ritter, a dam break onto a dry bed': { problem: damBreak(0.005, 0), measure: DEPTH, most: 4.5e-3 },
  'Stoker, onto a wet bed': { problem: damBreak(0.005, 0.001), measure: DEPTH, most: 3.2e-3 },
  'Thacker, 5 periods in a channel': { problem: bowl(1, 200, 5), measure: DEPTH, most: 5.5e-3 },
  'Thacker, 3 periods in a bowl': { problem: bowl(2, 50, 3), measure: DEPTH, most: 6.7e-2 },
  'A lake at rest, with islands and a cliff': {
    problem: {
      model: 'shallow-water-2d',
      domain: square(-1, 1),
      cells: 40,
      fields: { topography: hills },
      initial: lake,
      exact: () => lake,
      boundaries: 'shallow-water-slip-wall',
      physics: { gravity: GRAVITY },
      end: 1,
    },
    measure: DEPTH,
    most: 2e-7,
  },
};
