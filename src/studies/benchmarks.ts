/** The benchmark cases. Each takes the number of points along an axis. */
import { forEachIndex, product, times } from '../arrays.js';
import type { Boundary } from '../importers/case/boundaries.js';
import type { Case, LazyCase } from '../importers/case/case.js';
import { wholeCase } from '../importers/case/case.js';
import type { Box } from '../mesh/grid.js';
import { sizeOf } from '../mesh/grid-array.js';

const GAMMA = 1.4;

function sampled(
  grid: readonly number[][],
  at: (x: number[]) => number[],
): Pick<LazyCase, 'grid' | 'initial'> {
  const nvars = at(grid.map(([first]) => first)).length;
  function read({ start, size }: Box): Float64Array {
    const values = new Float64Array(product(size) * nvars);
    forEachIndex(size, (index, point) =>
      values.set(at(index.map((i, axis) => grid[axis][start[axis] + i])), point * nvars),
    );
    return values;
  }
  return { grid, initial: { length: nvars * product(sizeOf({ grid })), read } };
}

function conserved(density: number, velocity: number[], pressure: number): number[] {
  const kinetic = 0.5 * density * Math.hypot(...velocity) ** 2;
  return [density, ...velocity.map((v) => density * v), pressure / (GAMMA - 1) + kinetic];
}

const cube = (ndims: number, n: number, length: number): number[][] =>
  times(ndims, () => times(n, (i) => ((i + 0.5) * length) / n));

const allFaces = (type: Boundary['type'], ndims: number): Boundary[] =>
  times(2 * ndims, (i) => ({ type, axis: i >> 1, side: i % 2 ? 'high' : 'low' }));

const WENO5 = {
  hyp_space_scheme: 'weno5',
  hyp_interp_type: 'components',
  time_scheme: 'rk',
  time_scheme_type: 'ssprk3',
} as const;

/** The Taylor-Green vortex. */
function vortex(n: number): LazyCase {
  const { sin, cos } = Math;
  const mach = 0.3;
  return {
    ...sampled(cube(3, n, 2 * Math.PI), ([x, y, z]) => {
      const pressure = 1 / GAMMA + (mach ** 2 / 16) * (cos(2 * x) + cos(2 * y)) * (cos(2 * z) + 2);
      return conserved(1, [mach * sin(x) * cos(y) * cos(z), -mach * cos(x) * sin(y) * cos(z), 0], pressure);
    }),
    boundaries: allFaces('periodic', 3),
    solver: { ...WENO5, model: 'navierstokes3d', dt: 1 / n },
    physics: { upwinding: 'rusanov' },
  };
}

function turbulence(n: number): LazyCase {
  const base = vortex(n);
  return {
    ...base,
    solver: {
      ...base.solver,
      par_space_type: 'nonconservative-2stage',
      par_space_scheme: '4',
      match_hypar: true,
    },
    physics: { upwinding: 'roe', Re: 333, Minf: 0.3 },
    weno: { mapped: true },
  };
}

/** A bubble that is 0.5 K warmer than the air around it. The second axis points up. */
function bubble(n: number, ndims: 2 | 3 = 3): LazyCase {
  const [R, gravity, p_ref, theta] = [287.058, 9.8, 1e5, 300];
  const rho_ref = p_ref / (R * theta);
  return {
    ...sampled(cube(ndims, n, 1000), ([x, y, z = 500]) => {
      const distance = Math.hypot(x - 500, y - 260, z - 500) / 250;
      const warming = distance < 1 ? 0.25 * (1 + Math.cos(Math.PI * distance)) : 0;
      const exner = 1 - ((GAMMA - 1) * gravity * y) / (GAMMA * R * theta);
      const pressure = p_ref * exner ** (GAMMA / (GAMMA - 1));
      return conserved(pressure / (R * (theta + warming) * exner), Array(ndims).fill(0), pressure);
    }),
    boundaries: allFaces('slip-wall', ndims),
    solver: { ...WENO5, model: `navierstokes${ndims}d`, time_scheme_type: '44', dt: 1 / n },
    physics: { upwinding: 'rusanov', gravity: [0, gravity, 0].slice(0, ndims), rho_ref, p_ref, HB: 2 },
  };
}

export const risingBubble = (n: number, ndims?: 2 | 3): Case => wholeCase(bubble(n, ndims));

/** Configuration 4 of Lax and Liu (1998). */
function riemann(n: number): LazyCase {
  const quadrants = [
    conserved(1.1, [0.8939, 0.8939], 1.1),
    conserved(0.5065, [0, 0.8939], 0.35),
    conserved(0.5065, [0.8939, 0], 0.35),
    conserved(1.1, [0, 0], 1.1),
  ];
  return {
    ...sampled(cube(2, n, 1), ([x, y]) => quadrants[Number(x > 0.5) + 2 * Number(y > 0.5)]),
    boundaries: allFaces('extrapolate', 2),
    solver: { ...WENO5, model: 'navierstokes2d', hyp_interp_type: 'characteristic', dt: 0.1 / n },
    physics: { upwinding: 'roe' },
  };
}

function compact(n: number): LazyCase {
  const base = vortex(n);
  return { ...base, solver: { ...base.solver, hyp_space_scheme: 'crweno5' } };
}

/** A Gaussian over two angles and two speeds, with twice as many points along each speed. */
function threeBus(n: number): LazyCase {
  const angles = times(n, (i) => Math.PI * ((2 * i) / n - 1));
  const speeds = times(2 * n, (i) => 0.2 * ((i + 0.5) / n - 1));
  const gaussian = ([a, b, v, w]: number[]): number[] => [
    Math.exp(-4 * (a * a + b * b) - 1000 * (v * v + w * w)),
  ];
  return {
    ...sampled([angles, angles, speeds, speeds], gaussian),
    boundaries: allFaces('periodic', 4).map((face) =>
      face.axis < 2 ? face : { ...face, type: 'dirichlet', values: [0] },
    ),
    solver: {
      ...WENO5,
      model: 'fp-power-system-3bus',
      time_scheme_type: '44',
      par_space_type: 'nonconservative-1.5stage',
      par_space_scheme: '4',
      match_hypar: true,
      dt: 0.004 / n,
    },
    physics: { lambda: Array(4).fill(0.0265) },
  };
}

export interface Benchmark {
  readonly make: (n: number) => Case;
  /** The same case, whose state is computed only when it is read. */
  readonly lazy: (n: number) => LazyCase;
  readonly n: number;
  /** Whether it counts in the geometric mean. */
  readonly isMain: boolean;
}

const benchmark = (lazy: Benchmark['lazy'], n: number, isMain: boolean): Benchmark => ({
  make: (size) => wholeCase(lazy(size)),
  lazy,
  n,
  isMain,
});

export const BENCHMARKS: Record<string, Benchmark> = {
  vortex: benchmark(vortex, 64, true),
  turbulence: benchmark(turbulence, 64, true),
  bubble: benchmark(bubble, 64, true),
  riemann: benchmark(riemann, 512, true),
  compact: benchmark(compact, 64, false),
  'three-bus': benchmark(threeBus, 16, false),
};
