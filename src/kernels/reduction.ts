/** Sums and maxima over a box. They go up a tree of fixed shape, so no thread count changes their bits. */
import { product, times } from '../arrays.js';
import type { Scalar } from '../compiler/graph.js';
import type { Schedule } from '../compiler/instructions.js';
import type { Combination } from '../compiler/kernel.js';
import { type Box, boxOf } from '../mesh/grid.js';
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
  /** How each result was combined, and is to be combined with the results of other ranks. */
  readonly combinations: readonly Combination[];
}

/** A reduction of a whole box, which a kernel of one point can also finish for itself. */
interface WholeReduction extends Reduction {
  /** The first of the kernels, after which `resultsIn` gives the results. */
  readonly beginning: readonly Schedule[];
  resultsIn(kernel: KernelBuilder): State;
}

/** The values at a point, and how each is combined. A `max` is at least zero. */
export type Reduced = readonly (readonly [Combination, Scalar])[];

type ValuesOf = (kernel: KernelBuilder) => Reduced;

/** One level of a tree. It has a result for each point of its box. */
interface TreeLevel extends Reduction {
  readonly box: Box;
  readonly name: string;
}

/** Room for the results of each segment of the lines of a box. */
function levelOver(
  name: string,
  below: Box,
  axis: number,
  combinations: readonly Combination[],
  branches: number,
): TreeLevel {
  const box = { ...below, size: below.size.with(axis, Math.ceil(below.size[axis] / branches)) };
  const results = denseField(`${name} totals`, box, combinations.length);
  return { name, kernels: [], results, box, combinations };
}

/** Ends a kernel that combines its values, over segments of some length, into the first components of a field. */
function folded(kernel: KernelBuilder, results: Field, values: Reduced, segment: number): Schedule[] {
  for (const [i, [combine, value]] of values.entries())
    kernel.write(componentsOf(results, i, 1), [value], { combine });
  return kernel.finish({ segment });
}

function fold(kernel: KernelBuilder, values: Reduced, branches: number = BRANCHES): TreeLevel {
  const combinations = values.map(([combination]) => combination);
  const level = levelOver(kernel.name, kernel.box, kernel.axis, combinations, branches);
  return { ...level, kernels: folded(kernel, level.results, values, branches) };
}

function levelAbove(space: Workspace, level: TreeLevel, axis: number, few = 1): TreeLevel {
  const { name, box, results, combinations } = level;
  const kernel = new KernelBuilder(space, name, box, axis);
  const values: Reduced = kernel.read(results).map((value, i) => [combinations[i], value]);
  return fold(kernel, values, box.size[axis] <= few ? Math.max(BRANCHES, box.size[axis]) : BRANCHES);
}

/** A level, and all above it until each line along an axis has one result. */
const treeOn = (space: Workspace, level: TreeLevel, axis: number, few?: number): TreeLevel[] =>
  level.box.size[axis] === 1
    ? [level]
    : [level, ...treeOn(space, levelAbove(space, level, axis, few), axis, few)];

const kernelsOf = (levels: readonly TreeLevel[]): Schedule[] => levels.flatMap(({ kernels }) => kernels);

/** Along the second axis, neighbouring threads read neighbouring values, and a segment spans little memory. */
function firstAxisOf({ size }: Box): number {
  return 1 + size.slice(1).findIndex((count) => count > 1);
}

const asRow = ({ box, results, ...level }: TreeLevel): TreeLevel => ({
  ...level,
  box: boxOf([product(box.size)]),
  results: { ...results, origin: 0, strides: [1] },
});

/** One result of a row, as every point of the grid sees it. */
const resultOf = ({ grid }: Workspace, { results }: TreeLevel, origin: number = 0): Field => ({
  ...results,
  origin,
  strides: grid.axes.map(() => 0),
});

/** The reduction that a tree on a row makes. */
function wholeOf(space: Workspace, levels: readonly TreeLevel[]): Reduction {
  const top = levels[levels.length - 1];
  return { kernels: kernelsOf(levels), results: resultOf(space, top), combinations: top.combinations };
}

/** Ends a kernel by reducing each line along its axis. */
export function reduceAlong(kernel: KernelBuilder, values: Reduced): Reduction {
  const levels = treeOn(kernel.space, fold(kernel, values), kernel.axis);
  return { ...levels[levels.length - 1], kernels: kernelsOf(levels) };
}

export function reduce(space: Workspace, name: string, box: Box, valuesOf: ValuesOf): WholeReduction {
  const axis = firstAxisOf(box);
  const kernel = new KernelBuilder(space, name, box, axis);
  const values = valuesOf(kernel);
  // Maxima are the same for any tree. A small grid cannot fill a wide device, which then takes as long as one segment does.
  const few = space.target.isWide && values.every(([combination]) => combination !== 'add') ? FEW_VALUES : 1;
  const left = (branches: number): number =>
    product(box.size.with(axis, Math.ceil(box.size[axis] / branches)));
  const shorter = [BRANCHES / 4, BRANCHES / 2].find(
    (branches) => left(BRANCHES) > 1 && left(branches) <= few,
  );
  const first = fold(kernel, values, shorter);
  const levels = treeOn(space, asRow(first), 0, few);
  const enough = levels.findIndex((level) => level.box.size[0] <= few);
  return {
    ...wholeOf(space, levels),
    beginning: kernelsOf(levels.slice(0, enough + 1)),
    resultsIn(reader) {
      const parts = times(levels[enough].box.size[0], (i) => reader.read(resultOf(space, levels[enough], i)));
      return values.map((_, i) => reader.greatest(parts.map((part) => part[i])));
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
  const branches = space.target.precision === 'f64' && !space.target.isWide ? MANY_BRANCHES : BRANCHES;
  const level = levelOver(name, box, axis, Array(count).fill('add'), branches);
  // A part may read the results, so they never lie in the level that it writes.
  const levels = treeOn(space, levelAbove(space, asRow(level), 0), 0);
  return {
    ...wholeOf(space, levels),
    part(partName, first, termsOf) {
      const kernel = new KernelBuilder(space, partName, box, axis);
      const values: Reduced = termsOf(kernel).map((term) => ['add', term]);
      return folded(kernel, componentsOf(level.results, first, values.length), values, branches);
    },
  };
}
