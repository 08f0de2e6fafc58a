/** The gradient of the velocity by finite differences, and the fields that follow from it. */
import { denseStrides, forEachIndex, product } from '../arrays.js';
import { sizeOf } from '../mesh/grid-array.js';
import type { HostFormula, Medium } from '../physics/fluids/fluid.js';
import { measuresOf, ofGradient } from '../physics/fluids/measures.js';

/** How many points a difference may reach along an axis. */
export const GRADIENT_REACH = 2;

export interface Flow {
  readonly grid: readonly Float64Array[];
  /** One part for each axis. */
  readonly velocity: readonly Float64Array[];
  isFluid(point: number): boolean;
}

/** The derived fields that follow from the gradient, by their names. */
export function gradientFormulas(medium: Medium, ndims: number): Map<string, () => HostFormula> {
  const measures = measuresOf(medium, ndims).filter(
    ({ needs, isDensity }) => needs === 'gradient' && !isDensity,
  );
  return new Map(measures.map((measure) => [measure.name, () => ofGradient(measure, medium, ndims)]));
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
export function onGradient({ grid, velocity, isFluid }: Flow, formulaOf: () => HostFormula): Float64Array {
  const size = sizeOf({ grid });
  const [strides, values] = [denseStrides(size), new Float64Array(product(size))];
  const [formula, inputs] = [formulaOf(), new Float64Array(2 + grid.length ** 2)];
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
        inputs[2 + size.length * axis + k] =
          near && slope(grid[axis], i, velocity[k], point, strides[axis], near, far);
    }
    inputs[0] = grid[0][index[0]];
    inputs[1] = velocity[0][point];
    values[point] = formula(inputs)[0];
  });
  return values;
}
