/** Gives HyPar's lines on how a job goes, and the warnings of all ranks. */

import type { Callback, Report } from '../../api.js';
import { cached, sum } from '../../arrays.js';
import { groupLines, probabilityLine, reportLine, schemeLines } from '../../formats/hypar/summaries.js';
import { hasUnevenSteps } from '../../spec/time/additive-scheme.js';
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
  const { timing, physics, additive } = members[0].setup;
  const pending: Weighted[] = [];
  let solvers: readonly Solver[] = [];
  const linesOf = (report: Report): string[] =>
    count > 1
      ? groupLines(report)
      : [reportLine(report, Boolean(additive)), ...(physics.isProbability ? [probabilityLine(report)] : [])];

  function flush(): void {
    const monitored = solvers.flatMap((one) => one.lines?.splice(0) ?? []);
    const all = comm.allgather({ reports: pending.splice(0), lines: lines.splice(0), monitored });
    const reports = all.flatMap((part) => part.reports);
    const reported = (count > 1 ? mergedReports(reports) : reports).flatMap((report) =>
      linesOf(report).map((text) => ({ step: report.step, text })),
    );
    for (const { text } of [...all.flatMap((part) => part.monitored), ...reported].sort(
      (a, b) => a.step - b.step,
    ))
      print(text);
    all.flatMap((part) => part.lines).forEach(print);
    warnings.relay();
  }

  return {
    onStart(run) {
      const [{ step, time }] = run.members;
      solvers = run.members.filter(({ setup }) => setup.split.comm.rank === 0);
      for (const one of solvers) one.lines = [];
      if (additive) schemeLines(additive).forEach(print);
      const span =
        'dt' in timing && !hasUnevenSteps(additive)
          ? `${step} to ${timing.lastStep} iterations`
          : `t = ${time} to ${timing.end}`;
      print(`Solving in time (from ${span})`);
    },
    onReport(report, { setup: { grid, split } }) {
      if (split.comm.rank === 0) pending.push({ ...report, points: grid.points });
    },
    onPause: flush,
    onEnd: flush,
  };
}
