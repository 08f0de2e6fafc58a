/** Gives HyPar's lines on how a job goes, and the warnings of all ranks. */

import type { Callback, Report } from '../../api.js';
import { cached, sum } from '../../arrays.js';
import { groupLines, probabilityLine, reportLine } from '../../formats/hypar/summaries.js';
import type { Job } from '../job.js';
import type { Solver } from '../solver.js';
import type { Warnings } from '../warnings.js';

type Weighted = Report & { readonly points: number };

/** One report for each step, from those of the members. */
function mergedReports(reports: readonly Weighted[]): Report[] {
  const byStep = new Map<number, Weighted[]>();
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

/** `lines` are those that writers have left to be printed. */
export function progress(
  { comm, count, members }: Job,
  lines: string[],
  warnings: Warnings,
  print: (line: string) => void,
): Callback<Solver> {
  const { timing, solver, physics } = members[0].setup;
  const pending: Weighted[] = [];
  const linesOf = (report: Report): string[] =>
    count > 1
      ? groupLines(report)
      : [reportLine(report), ...(physics.isProbability ? [probabilityLine(report)] : [])];

  function flush(): void {
    const all = comm.allgather({ reports: pending.splice(0), lines: lines.splice(0) });
    const reports = all.flatMap((part) => part.reports);
    (count > 1 ? mergedReports(reports) : reports).flatMap(linesOf).forEach(print);
    all.flatMap((part) => part.lines).forEach(print);
    warnings.relay();
  }

  return {
    onStart({ members: [{ step, time }] }) {
      const span = 'dt' in timing ? `${step} to ${solver.n_iter} iterations` : `t = ${time} to ${timing.end}`;
      print(`Solving in time (from ${span})`);
    },
    onReport(report, { setup: { grid, split } }) {
      if (split.comm.rank === 0) pending.push({ ...report, points: grid.points });
    },
    onPause: flush,
    onEnd: flush,
  };
}
