/** Compares two solutions on the same grid, variable by variable. */
import { times } from '../../arrays.js';
import type { GridData } from '../../case/case.js';
import { scientific } from '../../formats/printf.js';
import { normsOf } from '../../solver/diagnostics/norms.js';

export interface Comparison {
  readonly table: string[];
  /** The variables that differ by more than the tolerance. */
  readonly failed: string[];
}

const stem = (name: string): string => name.replace(/_[xyz]$/, '');

/** A difference counts against the variable's largest size. A vector's components share one size. */
export function compare(
  reference: GridData,
  other: GridData,
  variables: readonly string[],
  tolerance: number,
): Comparison {
  const { nvars, values } = reference;
  const points = values.length / nvars;
  const sizes = times(nvars, (v) => normsOf(points, points, (p) => values[p * nvars + v]).linf);
  const width = Math.max(8, ...variables.map((name) => name.length));
  const line = (name: string, cells: readonly string[]): string =>
    name.padEnd(width) + cells.map((cell) => cell.padStart(12)).join('');
  const failed: string[] = [];
  const rows = variables.map((name, v) => {
    const { l1, l2, linf } = normsOf(
      points,
      points,
      (p) => other.values[p * nvars + v] - values[p * nvars + v],
    );
    const size =
      Math.max(...sizes.filter((_, w) => stem(variables[w]) === stem(name))) || Math.max(...sizes) || 1;
    if (!(linf / size <= tolerance)) failed.push(name);
    return line(
      name,
      [l1, l2, linf, linf / size].map((value) => scientific(value, 3)),
    );
  });
  return { table: [line('variable', ['L1', 'L2', 'Linf', 'Linf/size']), ...rows], failed };
}
