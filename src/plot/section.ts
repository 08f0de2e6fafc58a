/** Cuts the line or plane to be drawn out of a solution, as one variable. */
import { denseStrides, dot, forEachIndex, product, sum } from '../arrays.js';
import { quote, ShocklineError, suggest } from '../errors.js';
import { type Described, quantitiesOf, quantityOf } from '../formats/described.js';
import { sizeOf } from '../mesh/grid-array.js';
import {
  type Axis,
  axisCalled,
  axisNamesOf,
  checkWithin,
  isPhaseSpace,
  nearestPoint,
  spacingAt,
} from './axes.js';
import { numberText } from './scale.js';

/** How dark the steepest gradient is in a schlieren picture. */
const SCHLIEREN_CONTRAST = 15;
/** These tell where a body is, so they have values within it. */
const OF_BODY = ['iblank', 'wall_distance'];

/** The coordinate at which each named axis is cut. */
export type Slice = Readonly<Record<string, number>>;

/** For each axis, the index at which it is cut. */
export type Cuts = readonly (number | undefined)[];

export interface Section {
  readonly name: string;
  /** One axis or two. */
  readonly axes: readonly Axis[];
  /** NaN inside a body. */
  readonly values: Float64Array;
  /** Where there is a body: positive in the fluid, and zero on the wall. */
  readonly wall?: Float64Array;
  /** Along a line: how far a band reaches on each side of the values. */
  readonly spread?: Float64Array;
  /** On a plane: points to mark. */
  readonly marks?: readonly (readonly number[])[];
  /** On a plane: its axes have different units, so it has no true shape. */
  readonly isShapeless?: boolean;
  /** Where the other axes were cut, as text. */
  readonly cuts: readonly string[];
}

export const variablesOf = (data: Described): string[] => [...new Set([...quantitiesOf(data), 'schlieren'])];

/** Under a symmetry, a vector's part may go by its axis: `velocity_r` is `velocity_x`, and `velocity_z` is `velocity_y`. */
export function variableCalled(name: string, data: Described): string {
  const [, root, letter] = /^(.+)_([rz])$/.exec(name) ?? [];
  const own = `${root}_${'xy'[axisNamesOf(data).indexOf(letter)]}`;
  const known = variablesOf(data);
  return data.medium.symmetry && !known.includes(name) && known.includes(own) ? own : name;
}

/** Of more than `most` axes that a slice leaves, the last are cut in the middle. */
export function cutsOf(data: Described, slice: Slice, most: number = 2): Cuts {
  const [cuts, names] = [data.grid.map((): number | undefined => undefined), axisNamesOf(data)];
  for (const [name, at] of Object.entries(slice)) {
    const axis = axisCalled(name, data);
    if (axis < 0)
      throw new ShocklineError(`there is no axis ${quote(name)} to slice. Choose from: ${names.join(', ')}.`);
    if (cuts[axis] !== undefined)
      throw new ShocklineError(`the axis ${names[axis]} is sliced twice, under two names.`);
    checkWithin({ name, x: data.grid[axis] }, at);
    cuts[axis] = nearestPoint(data.grid[axis], at);
  }
  if (!cuts.includes(undefined))
    throw new ShocklineError('the slice leaves no axis to draw. Cut one axis fewer.');
  let left = 0;
  return cuts.map((i, axis) => i ?? (++left > most ? data.grid[axis].length >> 1 : undefined));
}

/** The size of the first variable's gradient, from the points of the fluid. */
function gradientNorm({ grid, nvars, values, iblank }: Described, point: number, strides: number[]): number {
  const slopes = grid.map((x, axis) => {
    const i = Math.floor(point / strides[axis]) % x.length;
    const [low, high] = [-1, 1].map((side) =>
      x[i + side] !== undefined && iblank?.[point + side * strides[axis]] !== 0 ? side : 0,
    );
    const rise =
      values[nvars * (point + high * strides[axis])] - values[nvars * (point + low * strides[axis])];
    return low === high ? 0 : rise / (x[i + high] - x[i + low]);
  });
  return Math.hypot(...slopes);
}

/** The signed distance from the wall. A mask alone puts the wall halfway between points. */
function wallOf({ iblank, fields }: Described): ((point: number) => number) | undefined {
  const distance = fields?.wall_distance;
  if (distance) return (point) => (iblank?.[point] === 0 ? Math.min(distance[point], 0) : distance[point]);
  return iblank && ((point) => (iblank[point] === 0 ? -1 : 1));
}

export const axesLeft = (data: Described, cuts: Cuts): Axis[] =>
  axisNamesOf(data).flatMap((name, a) => (cuts[a] === undefined ? { name, x: data.grid[a] } : []));

/** A variable on the axes that are not cut, however many remain. */
export function sectionAt(data: Described, asked: string, cuts: Cuts): Section {
  const { grid, iblank } = data;
  const [name, known] = [variableCalled(asked, data), variablesOf(data)];
  if (!known.includes(name))
    throw new ShocklineError(`there is no variable ${quote(name)}. ${suggest(name, known)}`);
  const [strides, names] = [denseStrides(sizeOf(data)), axisNamesOf(data)];
  const size = grid.map((x, axis) => (cuts[axis] === undefined ? x.length : 1));
  const first = sum(cuts.map((i = 0, axis) => i * strides[axis]));
  function gathered(read: (point: number) => number): Float64Array {
    const values = new Float64Array(product(size));
    forEachIndex(size, (index, i) => {
      values[i] = read(first + dot(strides, index));
    });
    return values;
  }
  const all = quantitiesOf(data).includes(name) ? quantityOf(data, name) : undefined;
  const wallAt = OF_BODY.includes(name) ? undefined : wallOf(data);
  const values = gathered((point) => {
    if (wallAt && (iblank ? iblank[point] === 0 : wallAt(point) < 0)) return Number.NaN;
    return all ? all[point] : gradientNorm(data, point, strides);
  });
  const steepest = all ? 0 : values.reduce((most, value) => Math.max(most, value || 0), Number.MIN_VALUE);

  return {
    name: asked,
    values: all ? values : values.map((value) => Math.exp((-SCHLIEREN_CONTRAST * value) / steepest)),
    wall: wallAt && gathered(wallAt),
    isShapeless: isPhaseSpace(data),
    axes: axesLeft(data, cuts),
    cuts: cuts.flatMap((i, axis) =>
      i === undefined ? [] : `${names[axis]} = ${numberText(grid[axis][i], spacingAt(grid[axis], i))}`,
    ),
  };
}

export const sectionOf = (data: Described, name: string, slice: Slice = {}): Section =>
  sectionAt(data, name, cutsOf(data, slice));

/** What to draw where nothing is chosen: the first variable, or along a line, the variables that describe the flow. */
export function usualVariables({ variables, medium }: Described, isLine: boolean): string[] {
  if (!isLine) return [variables[0]];
  if (medium.family === 'gas') return [variables[0], 'velocity_x', 'pressure'];
  if (medium.family === 'mhd') return [variables[0], 'velocity_x', 'magnetic_y', 'pressure'];
  return medium.family === 'shallow-water' ? [variables[0], 'velocity_x'] : variables.slice(0, 5);
}
