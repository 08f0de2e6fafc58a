/** Shows how a run goes: as a bar on a terminal, and as HyPar's lines anywhere else. */
import type { Report } from '../api.js';
import { probabilityLine, reportLine } from '../formats/summaries.js';
import type { Solver } from '../solver/solver.js';
import { print } from './terminal.js';

export interface Display {
  /** A line that the bar takes the place of. */
  detail(line: string): void;
  report(report: Report): void;
  advance(): void;
  close(): void;
}

const SILENT: Display = { detail() {}, report() {}, advance() {}, close() {} };

function lines({ setup }: Solver): Display {
  return {
    ...SILENT,
    detail: print,
    report(report) {
      print(reportLine(report));
      if (setup.physics.isProbability) print(probabilityLine(report));
    },
  };
}

async function bar(solver: Solver): Promise<Display> {
  const { SingleBar, Presets } = await import('cli-progress');
  const { start, end } = solver.setup.timing;
  const format = '{bar} {percentage}%  t = {time}  step {step}  {eta_formatted} left';
  const shown = new SingleBar(
    {
      format,
      stream: process.stdout,
      barsize: 30,
      etaBuffer: 100,
      clearOnComplete: true,
      gracefulExit: false,
      linewrap: true,
    },
    Presets.shades_classic,
  );
  const state = (): [number, object] => {
    const { step, time } = solver.position;
    return [(time - start) / (end - start) || 0, { step, time: time.toPrecision(4) }];
  };
  shown.start(1, ...state());
  return { ...SILENT, advance: () => shown.update(...state()), close: () => shown.stop() };
}

export async function displayFor(solver: Solver, quiet: boolean): Promise<Display> {
  if (quiet) return SILENT;
  return process.stdout.isTTY ? bar(solver) : lines(solver);
}
