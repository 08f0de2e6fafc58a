/** `shockline diff`. */
import { isSame } from '../../arrays.js';
import { ShocklineError } from '../../errors.js';
import { briefly, listed } from '../../formats/data/source.js';
import { type Described, interleaved } from '../../formats/described.js';
import { sizeOf } from '../../mesh/grid-array.js';
import { readAll } from '../../physics/fluids/primitives.js';
import { warn } from '../terminal/print.js';
import { compare } from './compare.js';
import { type Stored, storedSolutions } from './stored.js';

/** The place in the second solution of each variable of the first. Names that tell nothing go by their order. */
function placesOf([first, second]: readonly string[], reference: Described, other: Described): number[] {
  const places = reference.variables.map((name) => other.variables.indexOf(name));
  if (!places.includes(-1)) return places;
  const areFluids = reference.medium.family && other.medium.family;
  if (!areFluids && places.every((place, v) => place < 0 || place === v)) return [...places.keys()];
  throw new ShocklineError(
    `${first} has the variables ${listed(reference.variables)}, but ${second} has ${listed(other.variables)}.`,
  );
}

/** The time averages that both have. A point where neither has a value is no difference. */
function sharedAverages(
  { fields = {} }: Described,
  { fields: others = {} }: Described,
): [string, Float64Array, Float64Array][] {
  return Object.keys(fields)
    .filter((name) => name.startsWith('mean_') && Object.hasOwn(others, name))
    .map((name) => {
      const both = [fields[name], others[name]];
      const [own, other] = both.map((values) =>
        Float64Array.from(values, (value, i) => (both.every((one) => Number.isNaN(one[i])) ? 0 : value)),
      );
      return [name, own, other];
    });
}

export function diffCommand(first: string, second: string, { tolerance }: { tolerance: number }): void {
  const stored = [first, second].map((path) => storedSolutions(path).at(-1) as Stored);
  const [reference, other] = stored.map((solution) => solution.read());
  const [shape, otherShape] = [reference, other].map(
    (data) => `${data.nvars} variables on ${sizeOf(data).join(' x ')} points`,
  );
  if (shape !== otherShape)
    throw new ShocklineError(`${first} has ${shape}, but ${second} has ${otherShape}.`);
  const isMoved = reference.grid.some((x, axis) =>
    x.some((value, i) => Math.abs(value - other.grid[axis][i]) > 1e-6 * (x[x.length - 1] - x[0])),
  );
  if (isMoved) throw new ShocklineError(`${first} and ${second} have their points at different coordinates.`);
  const places = placesOf([first, second], reference, other);
  const [time, otherTime] = stored.map((solution) => solution.time);
  if (time !== undefined && otherTime !== undefined && Math.abs(time - otherTime) > 1e-6 * Math.abs(time))
    warn(`${first} is at t = ${briefly(time)}, but ${second} at t = ${briefly(otherTime)}.`);
  const isInOrder = isSame(places, [...places.keys()]);
  const { variables } = reference.medium.family || !isInOrder ? reference : other;
  const averages = sharedAverages(reference, other);
  const joined = (data: Described, order: readonly number[], more: readonly Float64Array[]): Described =>
    isInOrder && more.length === 0
      ? data
      : {
          ...data,
          nvars: data.nvars + more.length,
          values: interleaved([...order.map((v) => readAll(data, (u) => u[v])), ...more]),
        };
  compare(
    'results',
    joined(
      reference,
      [...places.keys()],
      averages.map(([, values]) => values),
    ),
    joined(
      other,
      places,
      averages.map(([, , values]) => values),
    ),
    [...variables, ...averages.map(([name]) => name)],
    tolerance,
  );
}
