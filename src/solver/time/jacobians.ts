/** The Jacobians of a model's functions at a point. */

import { chunks } from '../../arrays.js';
import { copyingInto, derivativeAlong, jacobianColumns } from '../../compiler/derivative.js';
import { type Scalar, type Term, termsOf } from '../../compiler/graph.js';
import { type Action, allreduceMax } from '../../kernels/actions.js';
import type { Cell } from '../../kernels/builder.js';
import { KernelBuilder, type State } from '../../kernels/builder.js';
import { componentsOf, type Field, realBuffer, uniformField } from '../../kernels/field.js';
import { reduce } from '../../kernels/reduction.js';
import type { Workspace } from '../../kernels/workspace.js';
import type { Box } from '../../mesh/grid.js';
import type { Setup } from '../../setup/setup.js';

/** A list of columns. A Jacobian has for each variable the derivative of a state by it. */
export type Matrix = readonly State[];

export const summed = (kernel: KernelBuilder, matrices: readonly Matrix[]): Matrix =>
  matrices[0].map((_, k) => kernel.total(matrices.map((matrix) => matrix[k])));

export const multiple = (kernel: KernelBuilder, factor: Scalar | number, matrix: Matrix): Matrix =>
  matrix.map((column) => kernel.scaled(factor, column));

/** The Jacobian of a function of a cell by its state, even where a slope has no bound. */
export const derivativeOf = (
  kernel: KernelBuilder,
  of: (cell: Cell) => State,
  cell: Cell = kernel.cell(),
): Matrix => jacobianColumns(kernel.graph, of(cell), cell.u);

/** The operations whose slopes have no bound. A logarithm in f64 takes an exponent. */
const SINGULAR: readonly string[] = ['sqrt', 'log', 'exponent'];

/** A variable counts as having varied by at least this part of its initial size. */
const LEAST_PART = 1e-4;

/** Stands for a change of a value while it is differentiated, and is never loaded. */
const NUDGE = realBuffer('nudge', 1);

/** The middle of each variable's initial range, and half its width. */
function initialRange(kernel: KernelBuilder): State[] {
  const { space } = kernel;
  const numbersOf = ({ range: { lows, highs } }: Setup): number[] =>
    [1, -1].flatMap((sign) => highs.map((high, v) => (high + sign * lows[v]) / 2));
  const field = space.shared('initial range', () => space.tables.perMember('initial range', numbersOf));
  return chunks(kernel.read(field), space.setup.nvars);
}

export function initialSizes(kernel: KernelBuilder): State {
  const [middles, halfWidths] = initialRange(kernel);
  return kernel.call('plus', absolute(kernel, middles), halfWidths);
}

/** Finds how far each variable is from its initial middle, at most, at the start or in a box now. */
export function surveySizes(space: Workspace, box: Box, sizes: Field): Action[] {
  const { kernels, results } = reduce(space, 'sizes', box, (kernel) => {
    const distances = kernel.call('minus', kernel.cell().u, initialRange(kernel)[0]);
    return absolute(kernel, distances).map((distance) => ['max', distance]);
  });
  const kernel = KernelBuilder.once(space, 'sizes');
  const [[, before], least] = [initialRange(kernel), kernel.scaled(LEAST_PART, initialSizes(kernel))];
  const greatest = kernel.read(results).map((now, v) => kernel.greatest([now, before[v], least[v]]));
  kernel.write(sizes, greatest);
  const slots = greatest.map((_, v) => componentsOf(sizes, v, 1));
  return [
    ...kernels,
    ...kernel.finish(),
    ...slots.flatMap((slot) => allreduceMax(space.setup.split.comm, slot, slot)),
  ];
}

/** The operations by which the user's source is anything but linear in the state. */
export function nonlinearitiesOf(space: Workspace): string[] {
  if (!space.has('source')) return [];
  const kernel = new KernelBuilder(space, 'probe');
  const cell = kernel.cell();
  const reading = new Set(cell.u.map(({ term }) => term));
  return termsOf(kernel.call('source', cell)).flatMap((term) => {
    const count = term.operands.filter((operand) => reading.has(operand.term)).length;
    if (count > 0) reading.add(term);
    return count > 0 && term.op !== 'add' && !(term.op === 'mul' && count === 1) ? term.op : [];
  });
}

/**
 * The exact derivatives of a function at some values. A derivative that is not finite counts as zero. The sizes
 * of the variables are read only where a slope may have no bound.
 */
export function jacobianOf(
  kernel: KernelBuilder,
  at: State,
  of: (values: State) => State,
  sizes: State,
): Matrix {
  const { graph, space } = kernel;
  const [nudge] = kernel.read(uniformField(NUDGE, 0, 1, space.grid.ndims));
  const derivative = derivativeAlong(graph, (load) => (load === nudge.term ? graph.constant(1) : undefined));
  const unnudged = copyingInto(graph, (load) => (load === nudge.term ? graph.constant(0) : undefined));
  const here = of(at);
  return at.map((value, i) => {
    const changed = (by: Scalar): State => of(at.with(i, kernel.apply('add', value, by)));
    const nudged = changed(nudge).map(derivative);
    const [moving, singular] = [new Set([nudge.term]), new Set<Term>()];
    for (const term of termsOf(nudged)) {
      const takes = (some: Set<Term>): boolean => term.operands.some((operand) => some.has(operand.term));
      if (takes(moving)) moving.add(term);
      if (takes(singular) || (takes(moving) && SINGULAR.includes(term.op))) singular.add(term);
    }
    let slopes = nudged.map(unnudged);
    if (singular.size > 0) {
      const size = sizes[i];
      const increment = kernel.call<Scalar>('secant_increment', value, size);
      const change = kernel.call('minus', changed(increment), here);
      slopes = slopes.map((slope, row) =>
        singular.has(nudged[row].term)
          ? kernel.call<Scalar>('capped_slope', slope, change[row], value, size)
          : slope,
      );
    }
    return slopes.map((slope) => kernel.apply('select', kernel.areFinite([slope]), slope, 0));
  });
}

export const absolute = (kernel: KernelBuilder, values: State): State =>
  values.map((value) => kernel.apply('abs', value));

/** The absolute values of a Jacobian's entries, times a factor. */
export const absoluteEntries = (kernel: KernelBuilder, matrix: Matrix, factor: Scalar | number = 1): Matrix =>
  matrix.map((column) => kernel.scaled(factor, absolute(kernel, column)));

export const radiusOf = (kernel: KernelBuilder, matrix: Matrix): Scalar =>
  kernel.call('spectral_radius', absoluteEntries(kernel, matrix));
