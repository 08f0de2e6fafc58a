/** The classic cases for a gas. */
import type { Problem } from '../../dist/index.js';
import type { Primitives } from '../../dist/physics/fluids/primitives.js';
import { AGAINST_FINER, type Classic, componentOf, errorOf, type Measure, square } from './classic.js';
import { exactRiemann, type GasState } from './riemann.js';

const DENSITY = errorOf('density');
const MONATOMIC = 5 / 3;

const gasOf = ([density, velocity, pressure]: GasState): Primitives => ({ density, velocity, pressure });

/** A Riemann problem on the unit interval. */
export function tube(
  left: GasState,
  right: GasState,
  { end, at = 0.5, gamma = 1.4, cells = 200 }: { end: number; at?: number; gamma?: number; cells?: number },
): Problem {
  const exact = exactRiemann(left, right, gamma);
  return {
    model: 'euler1d',
    domain: [[0, 1]],
    cells,
    initial: (x) => gasOf(x < at ? left : right),
    exact: (t) => (x) => gasOf(exact((x - at) / t)),
    boundaries: 'extrapolate',
    physics: { gamma },
    end,
  };
}

const riemann = (most: number, ...given: Parameters<typeof tube>): Classic => ({
  problem: tube(...given),
  measure: DENSITY,
  most,
});

/** A carbuncle makes it about 1. */
const CROSS_FLOW: Measure = {
  name: 'Largest velocity across the flow, in units of the speed of sound ahead',
  of: ({ result }) => {
    const density = componentOf(result, 0);
    return componentOf(result, 2).reduce(
      (most, across, i) => Math.max(most, Math.abs(across / density[i])),
      0,
    );
  },
};

/** A Mach 6 shock, with the gas ahead of it moving at some velocity, and a ripple in its density. */
function planeShock(velocity: number, at: number): Pick<Problem, 'model' | 'initial' | 'boundaries'> {
  const ahead = { density: 1.4, velocity: [velocity], pressure: 1 };
  const behind = { density: 302.4 / 41, velocity: [velocity + 175 / 36], pressure: 251 / 6 };
  const ripple = (x: number, y: number): number => (y > 10 && y < 11 ? 1e-3 * (-1) ** Math.floor(x) : 0);
  return {
    model: 'euler2d',
    initial: (x, y) => (x < at ? behind : { ...ahead, density: 1.4 * (1 + ripple(x, y)) }),
    boundaries: {
      left: { type: 'dirichlet', values: behind },
      right: { type: 'dirichlet', values: ahead },
      y: 'slip-wall',
    },
  };
}

const implosion =
  (t: number) =>
  (x: number, y: number): Primitives => {
    const r = Math.hypot(x, y);
    if (r < t / 3) return { density: 16, pressure: 16 / 3 };
    return { density: 1 + t / r, velocity: [-x / r, -y / r], pressure: 1e-6 };
  };

const IMPLODING = `fn imploding(zone: Zone, ghost: Ghost) -> State {
  let r = sqrt(inner(ghost.x, ghost.x));
  return state_of(Gas(1.0 + ghost.time / r, Vector(-ghost.x[0] / r, -ghost.x[1] / r), 1e-6));
}`;

const vortex =
  (t: number) =>
  (x: number, y: number): Primitives => {
    const [dx, dy] = [x - t, y - t];
    const swirl = (5 / (2 * Math.PI)) * Math.exp(0.5 * (1 - dx * dx - dy * dy));
    const density = (1 - swirl ** 2 / 7) ** 2.5;
    return { density, velocity: [1 - swirl * dy, 1 + swirl * dx], pressure: density ** 1.4 };
  };

const BLAST_CELL = 1.2 / 48;

const BLAST_RADIUS: Measure = {
  name: 'Error of the radius, on the axis or the diagonal',
  of({ result }) {
    const [density, [x]] = [componentOf(result, 0), result.grid];
    const front = (stride: number): number => x[x.findLastIndex((_, i) => density[i * stride] > 2.5)];
    return Math.max(Math.abs(front(1) - 1), Math.abs(Math.SQRT2 * front(x.length + 1) - 1));
  },
};

const drop = (x: number, y: number): Primitives => ({
  density: Math.hypot(x, y) < 0.5 ? 1e3 : 1e-3,
  pressure: 1,
});

export const GAS: Record<string, Classic> = {
  'Toro 1, a sonic fan': riemann(6e-3, [1, 0.75, 1], [0.125, 0, 0.1], { end: 0.2, at: 0.3 }),
  'Toro 2, two strong fans': riemann(1.7e-2, [1, -2, 0.4], [1, 2, 0.4], { end: 0.15 }),
  'Toro 3, a pressure ratio of 10⁵': riemann(7e-2, [1, 0, 1000], [1, 0, 0.01], { end: 0.012 }),
  'Toro 4, colliding shocks': riemann(2e-2, [5.99924, 19.5975, 460.894], [5.99242, -6.19633, 46.095], {
    end: 0.035,
    at: 0.4,
  }),
  'Toro 5, a standing contact': riemann(3.3e-2, [1, -19.59745, 1000], [1, -19.59745, 0.01], {
    end: 0.012,
    at: 0.8,
  }),
  'Two fans that leave a vacuum': riemann(1.9e-2, [1, -10, 0.4], [1, 10, 0.4], { end: 0.03 }),
  LeBlanc: riemann(2.4e-3, [1, 0, 2 / 30], [1e-3, 0, 2e-10 / 3], {
    end: 2 / 3,
    at: 1 / 3,
    gamma: MONATOMIC,
    cells: 900,
  }),
  'Noh, plane': riemann(5e-3, [1, 1, 1e-6], [1, -1, 1e-6], { end: 0.6, gamma: MONATOMIC }),
  'Woodward and Colella': {
    problem: {
      model: 'euler1d',
      domain: [[0, 1]],
      cells: 400,
      initial: (x) => ({ density: 1, pressure: x < 0.1 ? 1000 : x > 0.9 ? 100 : 0.01 }),
      boundaries: 'slip-wall',
      end: 0.038,
    },
    measure: AGAINST_FINER,
    most: 8e-2,
  },
  'Noh, cylindrical': {
    problem: {
      model: 'euler2d',
      domain: square(0, 1),
      cells: 64,
      initial: implosion(0),
      exact: implosion,
      boundaries: { left: 'slip-wall', bottom: 'slip-wall', all: 'imploding' },
      wgsl: { name: 'the inflow', text: IMPLODING },
      physics: { gamma: MONATOMIC },
      end: 2,
    },
    measure: DENSITY,
    most: 2.6e-2,
  },
  'Sedov, cylindrical': {
    problem: {
      model: 'euler2d',
      domain: square(0, 1.2),
      cells: 48,
      initial: (x, y) => ({
        density: 1,
        pressure: Math.max(x, y) < BLAST_CELL ? (0.4 * 0.244816) / BLAST_CELL ** 2 : 1e-6,
      }),
      boundaries: 'slip-wall',
      end: 1,
    },
    measure: BLAST_RADIUS,
    most: 2e-2,
  },
  'Quirk, a Mach 6 shock in a duct': {
    problem: {
      ...planeShock(0, 10),
      domain: [
        [0, 200],
        [0, 20],
      ],
      cells: 200,
      end: 28,
    },
    measure: CROSS_FLOW,
    most: 1e-4,
  },
  'The same shock, standing': {
    problem: {
      ...planeShock(-6, 20),
      domain: [
        [0, 40],
        [0, 20],
      ],
      cells: 40,
      end: 50,
    },
    measure: CROSS_FLOW,
    most: 1e-4,
  },
  'A drop at rest, 10⁶ times as dense': {
    problem: {
      model: 'euler2d',
      domain: square(-1, 1),
      cells: 24,
      initial: drop,
      exact: () => drop,
      end: 0.2,
    },
    measure: DENSITY,
    most: 1e-11,
  },
  'Isentropic vortex': {
    problem: {
      model: 'euler2d',
      domain: square(-8, 8),
      cells: 96,
      initial: vortex(0),
      exact: vortex,
      end: 1,
    },
    measure: DENSITY,
    most: 1.3e-5,
  },
  'Couette flow, from rest': {
    problem: {
      model: 'navierstokes2d',
      domain: square(0, 1),
      cells: [6, 24],
      initial: () => ({ density: 1, pressure: 1 / 1.4 }),
      exact: () => (_, y) => ({ density: 1, velocity: [0.01 * y], pressure: 1 / 1.4 }),
      boundaries: { x: 'periodic', bottom: 'noslip-wall', top: { type: 'noslip-wall', velocity: [0.01, 0] } },
      physics: { Re: 20 },
      end: 20,
    },
    measure: errorOf('momentum', 1),
    most: 7e-5,
  },
};
