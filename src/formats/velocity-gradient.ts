/** The gradient of the velocity by finite differences, and the fields that follow from it. */
import { denseStrides, forEachIndex, product, times } from '../arrays.js';
import { sizeOf } from '../mesh/grid-array.js';
import type { Medium } from '../physics/fluids/primitives.js';

/** How many points a difference may reach along an axis. */
export const GRADIENT_REACH = 2;

/** How many directions go round the axis or the centre of a symmetry. */
const HOOPS = { cylindrical: 1, spherical: 2 };

/** The gradient at one point. */
interface Gradient {
  /** `of[i][j]` is the derivative of the velocity's part `i` along axis `j`. */
  readonly of: readonly Float64Array[];
  /** Under a symmetry: the radial velocity over the radius, which is the rate of strain in each hoop direction. */
  hoop: number;
}

export type Formula = (gradient: Gradient) => number;

export interface Flow {
  readonly grid: readonly Float64Array[];
  /** One part for each axis. */
  readonly velocity: readonly Float64Array[];
  isFluid(point: number): boolean;
}

/** The formulas by their names. A plasma's `divergence` is that of its magnetic field. */
export function gradientFormulas({ family, symmetry }: Medium, ndims: number): Map<string, Formula> {
  const hoops = symmetry ? HOOPS[symmetry] : 0;
  const divergence: Formula = ({ of, hoop }) => of.reduce((total, row, i) => total + row[i], hoops * hoop);
  /** Half of |Ω|² − |S|² (Hunt, Wray and Moin, 1988). */
  const q: Formula = ({ of, hoop }) =>
    of.reduce((total, row, i) => row.reduce((rest, a, j) => rest - a * of[j][i], total), -hoops * hoop ** 2) /
    2;
  const curl =
    (i: number, j: number): Formula =>
    ({ of }) =>
      of[j][i] - of[i][j];
  const formulas = new Map([[family === 'mhd' ? 'velocity_divergence' : 'divergence', divergence]]);
  // The axes r and z of a cylinder turn the other way about θ than x and y do about z.
  if (ndims === 2) formulas.set('vorticity', symmetry ? curl(1, 0) : curl(0, 1));
  if (ndims === 3) {
    const parts = times(3, (k) => curl((k + 1) % 3, (k + 2) % 3));
    formulas.set('vorticity', (gradient) => Math.hypot(...parts.map((part) => part(gradient))));
    for (const [k, part] of parts.entries()) formulas.set(`vorticity_${'xyz'[k]}`, part);
  }
  return ndims > 1 ? formulas.set('q_criterion', q) : formulas;
}

/** The slope at point `i` of the parabola through it and two others, which lie `a` and `b` points away. Without `b`, of the line. */
function slope(
  x: Float64Array,
  i: number,
  u: Float64Array,
  at: number,
  stride: number,
  a: number,
  b: number,
): number {
  const toA = x[i + a] - x[i];
  const chordA = (u[at + a * stride] - u[at]) / toA;
  if (b === 0) return chordA;
  const toB = x[i + b] - x[i];
  const chordB = (u[at + b * stride] - u[at]) / toB;
  return (chordA * toB - chordB * toA) / (toB - toA);
}

/** A formula at each point, to second order. Differences are one-sided where the fluid ends, and beyond it the result is zero. */
export function onGradient({ grid, velocity, isFluid }: Flow, formula: Formula): Float64Array {
  const size = sizeOf({ grid });
  const [strides, values] = [denseStrides(size), new Float64Array(product(size))];
  const gradient: Gradient = { of: grid.map(() => new Float64Array(grid.length)), hoop: 0 };
  const fluid = new Uint8Array(values.length).map((_, point) => Number(isFluid(point)));
  const has = (axis: number, i: number, point: number, offset: number): boolean =>
    i + offset >= 0 && i + offset < size[axis] && fluid[point + offset * strides[axis]] === 1;
  forEachIndex(size, (index, point) => {
    if (!fluid[point]) return;
    for (let axis = 0; axis < size.length; axis++) {
      const i = index[axis];
      const near = has(axis, i, point, 1) ? 1 : has(axis, i, point, -1) ? -1 : 0;
      const far = has(axis, i, point, -near) ? -near : has(axis, i, point, 2 * near) ? 2 * near : 0;
      for (let k = 0; k < size.length; k++)
        gradient.of[k][axis] = near && slope(grid[axis], i, velocity[k], point, strides[axis], near, far);
    }
    const radius = grid[0][index[0]];
    gradient.hoop = radius === 0 ? gradient.of[0][0] : velocity[0][point] / radius;
    values[point] = formula(gradient);
  });
  return values;
}
