/** `shockline diff`. */

import { isSame, product } from '../../arrays.js';
import { ShocklineError } from '../../errors.js';
import { briefly, listed } from '../../formats/data/source.js';
import type { Described } from '../../formats/described.js';
import { sizeOf } from '../../mesh/grid-array.js';
import type { Stored } from '../../results/solutions.js';
import { warn } from '../terminal/print.js';
import { type AtPoint, compare, type Pair, pairsOf } from './compare.js';
import { storedSolutions } from './stored.js';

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
function sharedAverages({ fields = {} }: Described, { fields: others = {} }: Described): Pair[] {
  return Object.keys(fields)
    .filter((name) => name.startsWith('mean_') && Object.hasOwn(others, name))
    .map((name) => {
      const both = [fields[name], others[name]];
      const [reference, other] = both.map(
        (values): AtPoint =>
          (p) =>
            both.every((own) => Number.isNaN(own[p])) ? 0 : values[p],
      );
      return { name, reference, other };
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
  const pairs = [...pairsOf(variables, reference, other, places), ...sharedAverages(reference, other)];
  compare('results', pairs, product(sizeOf(reference)), [reference.iblank, other.iblank], tolerance);
}
