/** Shows how a run goes: as a bar on a terminal, and as HyPar's lines anywhere else. */
import type { Report } from '../../api.js';
import { cached, sum } from '../../arrays.js';
import { isMuted, print } from '../../cli/terminal/print.js';
import { hasTerminal, progressBar } from '../../cli/terminal/progress.js';
import { groupLines, probabilityLine, reportLine } from '../../formats/hypar/summaries.js';
import type { Solver } from '../solver.js';

export interface Display {
  /** A line that the bar takes the place of. */
  detail(line: string): void;
  report(report: Report): void;
  advance(): void;
  close(): void;
}

const SILENT: Display = { detail() {}, report() {}, advance() {}, close() {} };

function lines({ setup }: Solver, isGroup: boolean): Display {
  return {
    ...SILENT,
    detail: print,
    report(report) {
      (isGroup ? groupLines(report) : [reportLine(report)]).forEach(print);
      if (!isGroup && setup.physics.isProbability) print(probabilityLine(report));
    },
  };
}

async function bar(solver: Solver): Promise<Display> {
  const { start, end } = solver.setup.timing;
  const shown = await progressBar(() => {
    const { step, time } = solver.position;
    return [(time - start) / (end - start) || 0, `t = ${time.toPrecision(4)}  step ${step}`];
  });
  return { ...SILENT, ...shown };
}

export async function displayFor(solver: Solver, quiet: boolean, isGroup: boolean): Promise<Display> {
  if (quiet || isMuted()) return SILENT;
  return hasTerminal() ? bar(solver) : lines(solver, isGroup);
}

/** One report for each step, from those of the members. Each comes with the number of its points. */
export function mergedReports(reports: readonly (Report & { readonly points: number })[]): Report[] {
  const byStep = new Map<number, (typeof reports)[number][]>();
  for (const report of reports.toSorted((a, b) => a.step - b.step))
    cached(byStep, report.step, () => []).push(report);
  return [...byStep.values()].map((all) => ({
    ...all[0],
    cfl: Math.max(...all.map(({ cfl }) => cfl)),
    norm: Math.sqrt(
      sum(all.map(({ norm, points }) => points * norm ** 2)) / sum(all.map(({ points }) => points)),
    ),
    conservationErrors: all[0].conservationErrors && [
      Math.sqrt(
        sum(all.flatMap(({ conservationErrors = [] }) => conservationErrors.map((error) => error ** 2))),
      ),
    ],
  }));
}
