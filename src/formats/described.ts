/** A solution with what is known of its variables, and all that can be read from it by name. */

import { cached, times } from '../arrays.js';
import { quote, ShocklineError, suggest } from '../errors.js';
import { type GridData, sizeOf, valuesIn } from '../mesh/grid-array.js';
import { ofGradient, readAll, readings } from '../physics/fluids/measures.js';
import { alongAxes } from '../physics/model.js';
import type { Meaning } from './meaning.js';
import { gradientMeasures, onGradient } from './velocity-gradient.js';

export interface Described extends GridData, Meaning {
  /** 0 inside an immersed body. */
  readonly iblank?: ArrayLike<number>;
  /** The standard deviation of each value. */
  readonly spread?: Float64Array;
  /** Further arrays with one number for each point, such as `topography`. Each may be read only when it is asked for. */
  readonly fields?: Readonly<Record<string, ArrayLike<number>>>;
}

/** What one file tells of itself. */
export interface SolutionFile extends GridData, Partial<Meaning>, Pick<Described, 'iblank' | 'fields'> {
  readonly time?: number;
}

/** Where two quantities share a name, a variable comes first, and a stored array last. */
function quantities(data: Described): Map<string, () => Float64Array> {
  const { variables, medium, grid, iblank, values, nvars, fields = {} } = data;
  const all = new Map<string, () => Float64Array>();
  const add = (name: string, read: () => Float64Array): unknown => all.has(name) || all.set(name, read);
  for (const [name, read] of readings(variables, medium, grid.length)) add(name, () => readAll(data, read));

  const parts = alongAxes('velocity', grid.length).flatMap((name) => all.get(name) ?? []);
  if (medium.family && parts.length === grid.length) {
    const isWater = medium.family === 'shallow-water';
    const isFluid = (point: number): boolean =>
      iblank?.[point] !== 0 && !(isWater && values[point * nvars] <= 0);
    const velocity = (): Float64Array[] => parts.map((part) => part());
    for (const measure of gradientMeasures(medium, grid.length))
      add(measure.name, () =>
        onGradient(grid, velocity(), isFluid, ofGradient(measure, medium, grid.length)),
      );
    const surface = (bed?: ArrayLike<number>): Float64Array =>
      readAll(data, (u) => u[0]).map((depth, point) => depth + (bed?.[point] ?? 0));
    if (isWater) add('surface', () => surface(fields.topography));
  }
  for (const name of Object.keys(fields)) add(name, () => valuesIn(fields[name], sizeOf(data)));
  if (iblank) add('iblank', () => valuesIn(iblank, sizeOf(data)));
  return all;
}

/** All names that can be read: the variables, the derived fields, and the further arrays. */
export const quantitiesOf = (data: Described): string[] => [...quantities(data).keys()];

/** The values on the whole grid, with the first axis varying fastest. They may be the stored array itself. */
export function quantityOf(data: Described, name: string): Float64Array {
  const all = quantities(data);
  const read = all.get(name);
  if (read) return read();
  throw new ShocklineError(`there is no variable ${quote(name)}. ${suggest(name, [...all.keys()])}`);
}

/** Puts arrays with one number for each point together, point by point. */
export function interleaved(parts: readonly ArrayLike<number>[]): Float64Array {
  const values = new Float64Array(parts.length * parts[0].length);
  for (const [v, part] of parts.entries())
    for (let point = 0; point < part.length; point++) values[point * parts.length + v] = part[point];
  return values;
}

/** Fields that are each read when they are first asked for. */
export function lazyFields(
  readers: Iterable<readonly [string, () => Float64Array]>,
): Record<string, Float64Array> {
  const [fields, read] = [{}, new Map<string, Float64Array>()];
  for (const [name, reader] of readers)
    Object.defineProperty(fields, name, {
      enumerable: true,
      configurable: true,
      get: () => cached(read, name, reader),
    });
  return fields;
}

/** The names of the parts of an array with some numbers at each point. */
export const partNames = (name: string, count: number): string[] =>
  count > 1 ? times(count, (i) => `${name}_${i}`) : [name];
