/** The Jacobians of a model's functions, as far as they limit the step. */
import { chunks, times } from '../../arrays.js';
import { copyingInto, derivativeAlong } from '../../compiler/derivative.js';
import { type Scalar, type Term, termsOf } from '../../compiler/graph.js';
import type { Box } from '../../mesh/grid.js';
import type { Setup } from '../../setup/setup.js';
import { type Action, allreduceMax } from '../kernels/actions.js';
import { KernelBuilder, type State } from '../kernels/builder.js';
import { componentsOf, realBuffer, uniformField } from '../kernels/field.js';
import { reduce } from '../kernels/reduction.js';
import type { Workspace } from '../kernels/workspace.js';

/** For each variable, the derivative of a state by it. */
export type Jacobian = readonly State[];

/** Gives a scale for each variable. It is asked only where a slope may have no bound. */
export type Sizes = (kernel: KernelBuilder) => State;

/** The operations whose slopes have no bound. A logarithm in f64 takes an exponent. */
const SINGULAR: readonly string[] = ['sqrt', 'log', 'exponent'];

/** A variable counts as having varied by at least this part of its initial size. */
const LEAST_PART = 1e-4;

/** Stands for a change of a value while it is differentiated, and is never loaded. */
const NUDGE = realBuffer('nudge', 1);

/** The middle of each variable's initial range, and half its width. */
function initialRange(kernel: KernelBuilder): State[] {
  const { space } = kernel;
  const count = 2 * space.setup.nvars;
  const field = space.shared('initial range', () => {
    const range = space.field('initial range', count, { place: 'global' });
    function entriesOf(_: number, setup: Setup): Float64Array {
      const { lows, highs } = setup.range;
      return Float64Array.from(
        [1, -1].flatMap((sign) => highs.map((high, v) => (high + sign * lows[v]) / 2)),
      );
    }
    space.feeds.push({ buffer: range.buffer, levelAt: () => 0, entriesOf });
    return range;
  });
  return chunks(kernel.read(field), count / 2);
}

export const initialSizes: Sizes = (kernel) => {
  const [middles, halfWidths] = initialRange(kernel);
  return middles.map((middle, v) => kernel.sum([kernel.apply('abs', middle), halfWidths[v]]));
};

/** How far each variable is from its initial middle, at most, at the start or in a box now. The actions stay empty until a kernel asks for the sizes. */
export function latestSizes(space: Workspace, box: Box): { sizes: Sizes; actions: Action[] } {
  const { nvars, split } = space.setup;
  const [field, actions] = [space.field('sizes', nvars, { place: 'global' }), [] as Action[]];
  function find(): Action[] {
    const { kernels, results } = reduce(space, 'sizes', box, (kernel) =>
      absolute(kernel, kernel.call('minus', kernel.cell().u, initialRange(kernel)[0])).map((one) => [
        'max',
        one,
      ]),
    );
    const kernel = KernelBuilder.once(space, 'sizes');
    const [now, [, before], least] = [
      kernel.read(results),
      initialRange(kernel),
      kernel.scaled(LEAST_PART, initialSizes(kernel)),
    ];
    kernel.write(
      field,
      now.map((one, v) => kernel.greatest([one, before[v], least[v]])),
    );
    const slots = times(nvars, (v) => componentsOf(field, v, 1));
    return [...kernels, ...kernel.finish(), ...slots.flatMap((slot) => allreduceMax(split.comm, slot, slot))];
  }
  const sizes: Sizes = (kernel) => {
    if (actions.length === 0) actions.push(...find());
    return kernel.read(field);
  };
  return { sizes, actions };
}

/** The operations by which the user's source is anything but linear in the state. */
export function nonlinearitiesOf(space: Workspace): string[] {
  if (!space.defines('source')) return [];
  const kernel = new KernelBuilder(space, 'probe');
  const cell = kernel.cell();
  const reading = new Set(cell.u.map(({ term }) => term));
  return termsOf(kernel.call('source', cell)).flatMap((term) => {
    const count = term.operands.filter((operand) => reading.has(operand.term)).length;
    if (count > 0) reading.add(term);
    return count > 0 && term.op !== 'add' && !(term.op === 'mul' && count === 1) ? term.op : [];
  });
}

/** The exact derivatives of a function at some values. A derivative that is not finite counts as zero. */
export function jacobianOf(
  kernel: KernelBuilder,
  at: State,
  of: (values: State) => State,
  sizes: Sizes,
): Jacobian {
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
      const size = sizes(kernel)[i];
      const change = kernel.call(
        'minus',
        changed(kernel.call<Scalar>('secant_increment', value, size)),
        here,
      );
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
export const absoluteEntries = (
  kernel: KernelBuilder,
  jacobian: Jacobian,
  factor: Scalar | number = 1,
): Jacobian => jacobian.map((column) => kernel.scaled(factor, absolute(kernel, column)));

export const radiusOf = (kernel: KernelBuilder, jacobian: Jacobian): Scalar =>
  kernel.call('spectral_radius', absoluteEntries(kernel, jacobian));
