/** Compares two solutions on the same grid, variable by variable. */
import type { Norms } from '../../api.js';
import { ShocklineError } from '../../errors.js';
import type { GridData } from '../../mesh/grid-array.js';
import { scientific } from '../../printf.js';
import { normsOf } from '../../solver/diagnostics/norms.js';
import { print } from '../terminal/print.js';

export type AtPoint = (point: number) => number;

/** A quantity in the two solutions. */
export interface Pair {
  readonly name: string;
  readonly reference: AtPoint;
  readonly other: AtPoint;
}

/** The variables of two solutions under some names. `places` has the place of each in the second, if that differs. */
export const pairsOf = (names: readonly string[], a: GridData, b: GridData, places?: number[]): Pair[] =>
  names.map((name, v) => ({
    name,
    reference: (point) => a.values[point * a.nvars + v],
    other: (point) => b.values[point * b.nvars + (places?.[v] ?? v)],
  }));

const vectorOf = (name: string): string => name.replace(/_[xyz]$/, '');

/**
 * Prints the differences, and fails on any above the tolerance. A difference counts against the variable's largest
 * size. A vector's components share one size. Points that are solid in all masks are left out.
 */
export function compare(
  subject: 'back ends' | 'results',
  pairs: readonly Pair[],
  points: number,
  iblanks: readonly (ArrayLike<number> | undefined)[],
  tolerance: number,
): void {
  const masks = iblanks.filter((mask) => mask !== undefined);
  const isFluid = (p: number): boolean => masks.length === 0 || masks.some((mask) => mask[p]);
  const count = normsOf(points, 1, (p) => Number(isFluid(p))).l1;
  const inFluid = (at: AtPoint): Norms => normsOf(points, count, (p) => (isFluid(p) ? at(p) : 0));
  const sizes = pairs.map(({ reference }) => inFluid(reference).linf);
  const width = Math.max(8, ...pairs.map(({ name }) => name.length));
  const line = (name: string, cells: readonly string[]): void =>
    print(name.padEnd(width) + cells.map((cell) => cell.padStart(12)).join(''));
  line('variable', ['L1', 'L2', 'Linf', 'Linf/size']);
  const failed: string[] = [];
  for (const { name, reference, other } of pairs) {
    const { l1, l2, linf } = inFluid((p) => other(p) - reference(p));
    const size =
      Math.max(...sizes.filter((_, w) => vectorOf(pairs[w].name) === vectorOf(name))) ||
      Math.max(...sizes) ||
      1;
    if (!(linf / size <= tolerance)) failed.push(name);
    const cells = [l1, l2, linf, linf / size].map((value) => scientific(value, 3));
    line(name, cells);
  }
  if (failed.length > 0)
    throw new ShocklineError(
      `the ${subject} differ by more than ${tolerance} of the size of ${failed.join(', ')}.`,
    );
  print(`The ${subject} agree within ${tolerance}.`);
}
