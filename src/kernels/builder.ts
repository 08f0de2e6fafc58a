/** Builds one kernel: loads at the current point, calls of WGSL functions on them, and stores. */

import { times } from '../arrays.js';
import { Graph, type Operation, type Scalar, same, termsOf } from '../compiler/graph.js';
import type { Schedule } from '../compiler/instructions.js';
import type { Kernel, StencilShape, Store } from '../compiler/kernel.js';
import { schedule } from '../compiler/schedule.js';
import { Tracer } from '../compiler/tracer.js';
import { choose, mapValue, type Struct, shifted, toScalar, type Value } from '../compiler/values.js';
import type { Box } from '../mesh/grid.js';
import type { Setup } from '../setup/setup.js';
import type { Action } from './actions.js';
import { accessOf, type Field, remapped } from './field.js';
import type { Loadable } from './tables.js';
import type { Workspace } from './workspace.js';

export type State = readonly Scalar[];

/** From the current point to one near it, along each axis. */
export type Offset = readonly number[];

export interface Cell extends Struct {
  readonly u: State;
  readonly x: State;
  readonly spacing: State;
}

/** Rows are contiguous, so a kernel without a stencil marches along them unless they are very short. */
function easiestAxis({ size }: Box): number {
  return size[0] >= 8 ? 0 : size.indexOf(Math.max(...size));
}

export const isZero = (value: Scalar): boolean => value.constant === 0;

/** A value at some points of the march, from the one that lies `first` points beyond the current one. */
export const onLine = <T extends Value>(value: T, first: number, count: number): T[] =>
  times(count, (k) => shifted(value, first + k));

export class KernelBuilder {
  readonly graph: Graph;
  readonly setup: Setup;
  /** `readAt` widens it. A kernel that reaches corners in another way must say so. */
  stencil: StencilShape = 'star';
  private readonly tracer: Tracer;
  private readonly stores: Store[] = [];
  private readonly prerequisites: Action[] = [];

  constructor(
    readonly space: Workspace,
    readonly name: string,
    readonly box: Box = space.own,
    /** The axis that it marches along. */
    readonly axis: number = easiestAxis(box),
  ) {
    this.graph = new Graph(axis);
    this.setup = space.setup;
    this.tracer = new Tracer(space.program, this.graph, (literal) => {
      const field = space.literals.get(literal);
      return field && this.read(field)[0];
    });
  }

  /** For a kernel over a single point. */
  static once(space: Workspace, name: string): KernelBuilder {
    const { start } = space.grid.interior;
    return new KernelBuilder(space, name, { start, size: start.map(() => 1) });
  }

  call<T extends Value = State>(name: string, ...args: (Value | boolean)[]): T {
    return this.tracer.call<T>(name, ...args);
  }

  /** One operation on scalars or numbers. */
  apply(op: Operation, ...operands: (Scalar | number)[]): Scalar {
    return this.graph.apply(op, ...operands);
  }

  /** The first of two scalars or numbers less the second. */
  difference(a: Scalar | number, b: Scalar): Scalar {
    return this.graph.minus(a, b);
  }

  /** One of two values of the same shape. Both are computed. */
  select<T extends Value>(condition: Scalar, whenTrue: T, whenFalse: T): T {
    return choose(this.graph, condition, whenTrue, whenFalse) as T;
  }

  scaled(factor: Scalar | number, state: State): State {
    return this.call('scaled', factor, state);
  }

  /** Calls a scalar function for each component's list of differences. */
  each(name: string, lists: readonly State[], ...rest: Value[]): State {
    return lists.map((list) => this.call<Scalar>(name, list, ...rest));
  }

  read(source: Loadable): State {
    if (!('buffer' in source))
      return source.flatMap((value) =>
        typeof value === 'number' ? this.graph.constant(value) : this.read(value),
      );
    return times(source.components, (component) =>
      this.graph.load(accessOf(source, component, this.box.start)),
    );
  }

  /** What the previous point of the march stored in a field. */
  loopCarried(field: Field): State {
    return times(field.components, (component) =>
      this.graph.loopCarried(accessOf(field, component, this.box.start)),
    );
  }

  /** Stores the values that the field does not hold already. */
  write(field: Field, values: State, how: Pick<Store, 'when' | 'combine'> = {}): void {
    values.forEach((value, component) => {
      const access = accessOf(field, component, this.box.start);
      const unchanged = value.term === this.graph.load(access).term && !value.shift && !value.negated;
      if (!unchanged) this.stores.push({ access, value, ...how });
    });
  }

  /** The grid index of the current point. */
  index(axis: number = this.axis): Scalar {
    return this.apply('add', this.graph.index(axis), this.box.start[axis]);
  }

  isAt(index: number, axis: number = this.axis): Scalar {
    return this.apply('equal', this.graph.index(axis), index - this.box.start[axis]);
  }

  isIn({ start, size }: Box): Scalar {
    return this.all(
      start.flatMap((first, axis) => [
        this.apply('lessEqual', first, this.index(axis)),
        this.apply('less', this.index(axis), first + size[axis]),
      ]),
    );
  }

  zeros(count: number = this.setup.nvars): State {
    return times(count, () => this.graph.constant(0));
  }

  inverseSpacing(axis: number = this.axis): Scalar {
    return this.read(this.space.metrics[axis])[2];
  }

  /** The mean area of the two faces over the volume, which limits the step. Except along a radius, it is the inverse spacing. */
  inverseWidth(axis: number = this.axis): Scalar {
    const { shells } = this.space;
    return axis === 0 && shells ? this.read(shells)[2] : this.inverseSpacing(axis);
  }

  inverseWidths(): State {
    return this.space.grid.axes.map((axis) => this.inverseWidth(axis));
  }

  /** The volume of the cell. Without an axis, which must not be a radius, it is the area of a face. */
  volume(without: number = this.space.grid.ndims): Scalar {
    const [cell, { shells }] = [this.cell(), this.space];
    const spacing = shells ? cell.spacing.with(0, this.read(shells)[3]) : cell.spacing;
    return this.call('cell_measure', { ...cell, spacing }, without);
  }

  /** A part of the time step. */
  step(part: Scalar | number = 1): Scalar {
    return this.apply('mul', this.read(this.space.stepSize)[0], part);
  }

  /** One over the distance to the next point. */
  inverseGap(axis: number = this.axis): Scalar {
    return this.read(this.space.metrics[axis])[3];
  }

  /** The sum of any number of states. */
  total(parts: readonly State[]): State {
    return parts.reduce((sum, part) => this.call('plus', sum, part), this.zeros());
  }

  sum(values: State): Scalar {
    return values.reduce((a, b) => this.apply('add', a, b));
  }

  greatest(values: State): Scalar {
    return values.reduce((a, b) => this.apply('max', a, b));
  }

  /** A truth value as the number 1 or 0, which can be stored. */
  flag(condition: Scalar): Scalar {
    return this.apply('select', condition, 1, 0);
  }

  /** Gives `general`, which must equal `usual()` wherever the condition holds. The condition should nearly always hold. */
  shortcut<T extends Value>(condition: Scalar, usual: () => T, general: T): T {
    if (this.space.target.runsBothArms) return general;
    return mapValue(usual(), (...both) => this.apply('shortcut', condition, ...(both as Scalar[])), general);
  }

  /** Whether a stored number is above zero. */
  isSet(field: Field): Scalar {
    return this.apply('less', 0, this.read(field)[0]);
  }

  /** Whether all of some conditions hold. */
  all(conditions: State): Scalar {
    return conditions.reduce((a, b) => this.apply('and', a, b), this.graph.constant(1));
  }

  /** Whether all of some values are finite. */
  areFinite(values: State): Scalar {
    return this.apply('finite', this.sum(values));
  }

  /** A field at a point near the current one. */
  readAt(source: Loadable, offset: Offset): State {
    if (!('buffer' in source)) return this.read(source);
    const sideways = offset.with(this.axis, 0);
    if (sideways.some((by) => by !== 0)) this.stencil = 'box';
    const beside = sideways.reduce((field, by, axis) => remapped(field, axis, by), source);
    return shifted(this.read(beside), offset[this.axis]);
  }

  /** The offset of some points along one axis. */
  along(axis: number, points: number): number[] {
    return this.box.size.map((_, other) => (other === axis ? points : 0));
  }

  /** The current point, or one near it. Whatever no formula uses is never loaded. */
  cell(state: Field = this.space.state, offset?: Offset): Cell {
    const read = (source: Loadable): State => (offset ? this.readAt(source, offset) : this.read(source));
    const metrics = this.space.metrics.map(read);
    const members = [...this.space.members].map(([name, { source, isList }]) => {
      const values = read(source);
      return [name, isList ? values : values[0]];
    });
    const [x, spacing] = [0, 1].map((k) => metrics.map((metric) => metric[k]));
    return { u: read(state), x, spacing, ...Object.fromEntries(members) };
  }

  /** The cell some points further along an axis. */
  neighbour(axis: number, points: number): Cell {
    return this.cell(this.space.state, this.along(axis, points));
  }

  /** The cells below and above the face that lies above the point. */
  cellsOfFace(state?: Field): Cell[] {
    const cell = this.cell(state);
    return [cell, shifted(cell, 1)];
  }

  /** Halfway between two cells, or two values of any other one shape. */
  between<T extends Value>(a: T, b: T): T {
    const halfway = (one: Value, other: Value): Scalar => {
      const [first, second] = [one, other].map((value) => toScalar(this.graph, value));
      return same(first, second) ? first : this.apply('mul', 0.5, this.apply('add', first, second));
    };
    return mapValue(a, halfway, b);
  }

  /** The change of a value from the current point to the next. */
  rise(value: State): State {
    return value.map((here) => this.difference(here.shifted(1), here));
  }

  /** For each component, some of its rises. The first is that from the point `first` on. */
  differences(value: State, first: number, count: number): State[] {
    return this.rise(value).map((rise) => onLine(rise, first, count));
  }

  /** What must be done just before this kernel. */
  requires(actions: readonly Action[]): void {
    this.prerequisites.push(...actions);
  }

  /** The kernel, unless it stores nothing. */
  finish(how: Pick<Kernel, 'segment' | 'feedsNext' | 'group'> = {}): Schedule[] {
    const { name, axis, stores, box, stencil } = this;
    return stores.length > 0 ? [schedule({ name, ...box, axis, stores, stencil, ...how })] : [];
  }

  /** The kernel, after what it requires. */
  finishAll(how: Pick<Kernel, 'group'> = {}): Action[] {
    return this.stores.length > 0 ? [...this.prerequisites, ...this.finish(how)] : [];
  }
}

/** The kernel that copies a box from one field to another. */
export function copied(space: Workspace, name: string, box: Box, from: Field, to: Field): Schedule[] {
  const kernel = new KernelBuilder(space, name, box);
  kernel.write(to, kernel.read(from));
  return kernel.finish();
}

/** Which of `count` inputs a formula uses, so that the others need not be computed. */
export function inputsUsed(
  space: Workspace,
  axis: number,
  count: number,
  formula: (kernel: KernelBuilder, inputs: State) => State,
): boolean[] {
  const kernel = new KernelBuilder(space, 'probe', space.own, axis);
  const inputs = kernel.read(space.field('probe', count));
  const used = new Set(termsOf(formula(kernel, inputs)));
  return inputs.map((input) => used.has(input.term));
}
