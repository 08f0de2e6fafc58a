/** Sums and maxima over a box. They go up a tree of fixed shape, so no thread count changes their bits. */
import { product } from '../../arrays.js';
import type { Box } from '../../case/grid.js';
import type { Scalar } from '../../compiler/graph.js';
import type { Schedule } from '../../compiler/instructions.js';
import type { Combination } from '../../compiler/kernel.js';
import { KernelBuilder } from './builder.js';
import { componentsOf, denseField, type Field } from './field.js';
import type { Workspace } from './workspace.js';

/** Short enough that a sum in f32 keeps its digits. */
const BRANCHES = 64;

export interface Reduction {
  readonly kernels: readonly Schedule[];
  /** A field that does not depend on the axes that were reduced. */
  readonly results: Field;
}

export type Reduced = readonly (readonly [Combination, Scalar])[];

type ValuesOf = (kernel: KernelBuilder) => Reduced;

/** One level of a tree. */
interface Level extends Reduction {
  readonly size: readonly number[];
  /** How to go on combining a view of the results. */
  next(view: Field): ValuesOf;
}

function fold(space: Workspace, name: string, box: Box, axis: number, valuesOf: ValuesOf): Level {
  const kernel = new KernelBuilder(space, name, box, axis);
  const values = valuesOf(kernel);
  const size = box.size.with(axis, Math.ceil(box.size[axis] / BRANCHES));
  const results = denseField(`${name} totals`, { ...box, size }, values.length);
  values.forEach(([combine, value], i) => {
    kernel.write(componentsOf(results, i, 1), [value], { combine });
  });
  const next =
    (view: Field) =>
    (above: KernelBuilder): Reduced =>
      above.read(view).map((value, i) => [values[i][0], value]);
  return { kernels: kernel.finish({ segment: BRANCHES }), results, size, next };
}

/** Reduces each line along an axis. A maximum is at least zero. */
export function reduceAlong(
  space: Workspace,
  name: string,
  box: Box,
  axis: number,
  valuesOf: ValuesOf,
): Reduction {
  const level = fold(space, name, box, axis, valuesOf);
  if (level.size[axis] === 1) return level;
  const above = reduceAlong(space, name, { ...box, size: level.size }, axis, level.next(level.results));
  return { kernels: [...level.kernels, ...above.kernels], results: above.results };
}

/** Reduces a whole box. */
export function reduce(space: Workspace, name: string, box: Box, valuesOf: ValuesOf): Reduction {
  // Along the second axis, neighbouring threads read neighbouring values, and a segment spans little memory.
  const axis = space.grid.axes.find((other) => other > 0 && box.size[other] > 1) ?? 0;
  const level = fold(space, name, box, axis, valuesOf);
  const count = product(level.size);
  const row = { ...level.results, origin: 0, strides: [1] };
  const uniform = (field: Field): Field => ({ ...field, origin: 0, strides: space.grid.axes.map(() => 0) });
  if (count === 1) return { kernels: level.kernels, results: uniform(row) };
  const above = reduceAlong(space, name, { start: [0], size: [count] }, 0, level.next(row));
  return { kernels: [...level.kernels, ...above.kernels], results: uniform(above.results) };
}
