/** Compares two solutions on the same grid, variable by variable. */
import type { Norms } from '../../api.js';
import { times } from '../../arrays.js';
import { ShocklineError } from '../../errors.js';
import type { GridData } from '../../mesh/grid-array.js';
import { scientific } from '../../printf.js';
import { normsOf } from '../../solver/diagnostics/norms.js';
import { print } from '../terminal/print.js';

type Compared = GridData & { readonly iblank?: ArrayLike<number> };

const stem = (name: string): string => name.replace(/_[xyz]$/, '');

/**
 * Prints the differences, and fails on any above the tolerance. A difference counts against the variable's largest
 * size. A vector's components share one size. Points that are solid in both are left out.
 */
export function compare(
  subject: 'back ends' | 'results',
  reference: Compared,
  other: Compared,
  variables: readonly string[],
  tolerance: number,
): void {
  const { nvars, values } = reference;
  const masks = [reference.iblank, other.iblank].filter((mask) => mask !== undefined);
  const isFluid = (p: number): boolean => masks.length === 0 || masks.some((mask) => mask[p]);
  const points = values.length / nvars;
  const count = normsOf(points, 1, (p) => Number(isFluid(p))).l1;
  const inFluid = (at: (p: number) => number): Norms =>
    normsOf(points, count, (p) => (isFluid(p) ? at(p) : 0));
  const sizes = times(nvars, (v) => inFluid((p) => values[p * nvars + v]).linf);
  const width = Math.max(8, ...variables.map((name) => name.length));
  const line = (name: string, cells: readonly string[]): void =>
    print(name.padEnd(width) + cells.map((cell) => cell.padStart(12)).join(''));
  line('variable', ['L1', 'L2', 'Linf', 'Linf/size']);
  const failed: string[] = [];
  for (const [v, name] of variables.entries()) {
    const differenceAt = (p: number): number => other.values[p * nvars + v] - values[p * nvars + v];
    const { l1, l2, linf } = inFluid(differenceAt);
    const size =
      Math.max(...sizes.filter((_, w) => stem(variables[w]) === stem(name))) || Math.max(...sizes) || 1;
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
