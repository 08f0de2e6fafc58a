/** `shockline converge`: prints a case's errors on finer and finer grids, and their orders. */
import type { BackendInfo, Norms } from '../../api.js';
import { backendLine } from '../../formats/hypar/summaries.js';
import { scientific } from '../../printf.js';
import { type ConvergenceOptions, convergence } from '../../studies/convergence.js';
import type { CaseFlags } from '../flags.js';
import { print, warn } from '../terminal/print.js';

const NORMS = ['l1', 'l2', 'linf'] as const;

const printRow = (size: string, cells: readonly string[]): void =>
  print(size.padEnd(14) + cells.map((cell, i) => cell.padStart(i % 2 ? 7 : 12)).join(''));

function onStart(backend: BackendInfo, hasExact: boolean): void {
  print(backendLine(backend));
  print(`Relative errors against ${hasExact ? 'the exact solution' : 'the next finer grid'}:`);
  printRow('cells', ['L1', 'order', 'L2', 'order', 'Linf', 'order']);
}

export async function convergeCommand(path: string, flags: ConvergenceOptions & CaseFlags): Promise<void> {
  const options = { ...flags, settings: flags.set, onStart, onWarning: warn };
  let before: Norms | undefined;
  for await (const [size, errors] of convergence(path, options)) {
    const order = (norm: keyof Norms): string =>
      before ? Math.log2(before[norm] / errors[norm]).toFixed(2) : '';
    const cells = NORMS.flatMap((norm) => [scientific(errors[norm], 3), order(norm)]);
    printRow(size.join('x'), cells);
    before = errors;
  }
}
