/** Sums and maxima over a box. They go up a tree of fixed shape, so no thread count changes their bits. */
import { denseStrides, dot, product } from '../arrays.js';
import type { Box } from '../case/grid.js';
import type { Scalar } from '../compiler/graph.js';
import type { Combination } from '../compiler/kernel.js';
import type { Schedule } from '../compiler/schedule.js';
import { componentsOf, type Field, realBuffer } from './field.js';
import { Pass } from './pass.js';
import type { Workspace } from './workspace.js';

/** Short enough that a sum in f32 keeps its digits. */
const BRANCHES = 64;

export interface Reduction {
  readonly kernels: readonly Schedule[];
  /** The results, as a field along one axis that does not depend on it. */
  readonly results: Field;
}

export type Reduced = readonly (readonly [Combination, Scalar])[];

/** A maximum is at least zero. */
export function reduce(
  space: Workspace,
  name: string,
  box: Box,
  valuesOf: (pass: Pass) => Reduced,
): Reduction {
  const axis = box.size.findLastIndex((count, other) => count > 1 || other === 0);
  const pass = new Pass(space, name, box, axis);
  const values = valuesOf(pass);
  const size = box.size.with(axis, Math.ceil(box.size[axis] / BRANCHES));
  const count = product(size);
  const strides = denseStrides(size);
  const buffer = realBuffer(`${name} totals`, count * values.length);
  const totals: Field = {
    buffer,
    components: values.length,
    componentStride: count,
    strides,
    origin: -dot(strides, box.start),
  };
  values.forEach(([combine, value], i) => {
    pass.write(componentsOf(totals, i, 1), [value], { combine });
  });
  const kernels = pass.finish(BRANCHES);
  const row = { ...totals, origin: 0, strides: [Number(count > 1)] };
  if (count === 1) return { kernels, results: row };
  const above = reduce(space, name, { start: [0], size: [count] }, (next) =>
    next.read(row).map((value, i) => [values[i][0], value]),
  );
  return { kernels: [...kernels, ...above.kernels], results: above.results };
}
