/** Sums and maxima over a box. They go up a tree of fixed shape, so no thread count changes their bits. */
import { product, times } from '../../arrays.js';
import type { Scalar } from '../../compiler/graph.js';
import type { Schedule } from '../../compiler/instructions.js';
import type { Combination } from '../../compiler/kernel.js';
import { type Box, boxOf } from '../../mesh/grid.js';
import { KernelBuilder, type State } from './builder.js';
import { componentsOf, denseField, type Field } from './field.js';
import type { Workspace } from './workspace.js';

/** Short enough that a sum in f32 keeps its digits. */
const BRANCHES = 64;
/** For sums that are taken very often, where f64 has the digits to spare and the processor needs few invocations. */
const MANY_BRANCHES = 128;
/** On a wide device, one invocation combines this many values in less time than another dispatch would take. */
const FEW_VALUES = 512;

export interface Reduction {
  readonly kernels: readonly Schedule[];
  /** A field that does not depend on the axes that were reduced. */
  readonly results: Field;
}

export type Reduced = readonly (readonly [Combination, Scalar])[];

type ValuesOf = (kernel: KernelBuilder) => Reduced;

/** One level of a tree. */
interface Level {
  readonly results: Field;
  readonly size: readonly number[];
  readonly branches: number;
  /** How to go on combining a view of the results. */
  next(view: Field): ValuesOf;
}

/** Ends a kernel that gives some of the results of a level. */
function folded(
  kernel: KernelBuilder,
  { results, branches }: Level,
  values: Reduced,
  first: number = 0,
): Schedule[] {
  values.forEach(([combine, value], i) => {
    kernel.write(componentsOf(results, first + i, 1), [value], { combine });
  });
  return kernel.finish({ segment: branches });
}

function levelOf(
  name: string,
  box: Box,
  axis: number,
  combinations: readonly Combination[],
  branches: number = BRANCHES,
): Level {
  const size = box.size.with(axis, Math.ceil(box.size[axis] / branches));
  const next =
    (view: Field) =>
    (above: KernelBuilder): Reduced =>
      above.read(view).map((value, i) => [combinations[i], value]);
  return {
    results: denseField(`${name} totals`, { ...box, size }, combinations.length),
    size,
    branches,
    next,
  };
}

function fold(
  space: Workspace,
  name: string,
  box: Box,
  axis: number,
  valuesOf: ValuesOf,
  branches?: number,
): Level & Reduction {
  const kernel = new KernelBuilder(space, name, box, axis);
  const values = valuesOf(kernel);
  const level = levelOf(
    name,
    box,
    axis,
    values.map(([combination]) => combination),
    branches,
  );
  return { ...level, kernels: folded(kernel, level, values) };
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

/** Along the second axis, neighbouring threads read neighbouring values, and a segment spans little memory. */
const firstAxisOf = ({ size }: Box): number =>
  Math.max(
    0,
    size.findIndex((count, axis) => axis > 0 && count > 1),
  );

const uniform = (space: Workspace, field: Field): Field => ({
  ...field,
  origin: 0,
  strides: space.grid.axes.map(() => 0),
});

const asRow = (field: Field): Field => ({ ...field, origin: 0, strides: [1] });

/** The levels of a whole box's tree that follow the first. */
function levelsAbove(space: Workspace, name: string, { results, size, next }: Level): Reduction {
  const above = reduceAlong(space, name, { start: [0], size: [product(size)] }, 0, next(asRow(results)));
  return { kernels: above.kernels, results: uniform(space, above.results) };
}

/** Reduces a whole box. */
export function reduce(space: Workspace, name: string, box: Box, valuesOf: ValuesOf): Reduction {
  const level = fold(space, name, box, firstAxisOf(box), valuesOf);
  if (product(level.size) === 1) return { kernels: level.kernels, results: uniform(space, level.results) };
  const { kernels, results } = levelsAbove(space, name, level);
  return { kernels: [...level.kernels, ...kernels], results };
}

/** Maxima over a box, which a kernel of one point can finish for itself. */
export interface Maxima extends Reduction {
  /** The first of the kernels, after which `resultsIn` gives the results. */
  readonly beginning: readonly Schedule[];
  resultsIn(kernel: KernelBuilder): State;
}

/** Each is at least zero. */
export function maximaOver(
  space: Workspace,
  name: string,
  box: Box,
  valuesOf: (kernel: KernelBuilder) => State,
): Maxima {
  const axis = firstAxisOf(box);
  const few = space.target.isWide ? FEW_VALUES : 1;
  const leavesFew = (branches: number): boolean =>
    product(box.size.with(axis, Math.ceil(box.size[axis] / branches))) <= few;
  // A small grid cannot fill a wide device, which therefore takes as long as one segment does.
  const branches = [BRANCHES / 4, BRANCHES / 2].find(leavesFew);
  const levels = [
    fold(space, name, box, axis, (kernel) => valuesOf(kernel).map((value) => ['max', value]), branches),
  ];
  for (let i = 0; product(levels[i].size) > 1; i++) {
    const { size, next, results } = levels[i];
    levels.push(fold(space, name, boxOf([product(size)]), 0, next(asRow(results))));
  }
  const enough = levels.findIndex(({ size }) => product(size) <= few);
  const { results, size } = levels[enough];
  return {
    kernels: levels.flatMap(({ kernels }) => kernels),
    results: uniform(space, levels[levels.length - 1].results),
    beginning: levels.slice(0, enough + 1).flatMap(({ kernels }) => kernels),
    resultsIn(kernel) {
      const parts = times(product(size), (origin) => kernel.read({ ...uniform(space, results), origin }));
      return parts[0].map((_, i) => kernel.greatest(parts.map((part) => part[i])));
    },
  };
}

/** Sums over a box that share one tree. Its kernels add up what any of the parts have left last. */
export interface Sums extends Reduction {
  /** A kernel that gives the terms of some of the sums, from the one numbered `first` on. */
  part(name: string, first: number, termsOf: (kernel: KernelBuilder) => readonly Scalar[]): Schedule[];
}

export function sharedSums(space: Workspace, name: string, box: Box, count: number): Sums {
  const axis = firstAxisOf(box);
  const level = levelOf(
    name,
    box,
    axis,
    Array(count).fill('add'),
    space.target.precision === 'f64' && !space.target.isWide ? MANY_BRANCHES : BRANCHES,
  );
  return {
    ...levelsAbove(space, name, level),
    part(partName, first, termsOf) {
      const kernel = new KernelBuilder(space, partName, box, axis);
      return folded(
        kernel,
        level,
        termsOf(kernel).map((term) => ['add', term]),
        first,
      );
    },
  };
}
