/** Runs a case to its end, with reports and outputs at the steps where HyPar gives them. */
import type { Observers, Report, Result, Solution } from '../api.js';
import type { Setup } from '../case/setup.js';
import { relativeNorms } from './norms.js';
import type { Solver } from './solver.js';

function evaluationsOf({ setup, plan, position }: Solver): Result['evaluations'] {
  const stages = (position.step - setup.solver.restart_iter) * plan.stages.length;
  const count = (...functions: string[]): number =>
    functions.some((name) => plan.space.defines(name)) ? stages : 0;
  return {
    hyperbolic: count('flux'),
    parabolic: count('diffused', 'viscous_flux'),
    source: count('source', 'model_source', 'balanced_source', 'rate'),
  };
}

function timeErrorsOf({ exact, grid }: Setup, { values, fields }: Solution): Result['timeErrors'] {
  const correction = fields.correction?.values;
  return (
    correction && {
      estimate: relativeNorms((i) => correction[i], values, grid.points),
      rest: exact && relativeNorms((i) => values[i] + correction[i] - exact[i], values, grid.points),
    }
  );
}

export interface Supervision {
  /** Takes each solution in turn, which saves memory where none is kept. */
  readonly into?: Float64Array;
  /** Called every `probe_iter` steps, if there are probes. */
  onProbes?(report: Report): void;
  /** Called between batches of steps, when all outputs so far have been made. */
  onPause?(): Promise<void>;
  /** Whether the output at the start has been made before. */
  readonly resumed?: boolean;
}

export async function runToEnd(
  solver: Solver,
  { onReport, onOutput }: Observers,
  { into, onProbes, onPause, resumed }: Supervision = {},
): Promise<Result> {
  const { exact, grid, timing, probes } = solver.setup;
  const { n_iter, screen_op_iter, file_op_iter, probe_iter } = solver.setup.solver;
  const interval = onOutput && file_op_iter > 0 ? file_op_iter : n_iter;
  const isShown = (step: number): boolean => step % Math.max(1, screen_op_iter) === 0;
  const isProbed = (step: number): boolean =>
    onProbes !== undefined && probes.length > 0 && step % probe_iter === 0;
  function handOn(report: Report): void {
    if (isShown(report.step)) onReport?.(report);
    if (isProbed(report.step)) onProbes?.(report);
  }

  let last: Report | undefined;
  let seconds = 0;
  if (!resumed && solver.position.step === 0 && !solver.finished) await onOutput?.(await solver.state(into));
  while (!solver.finished) {
    const goal =
      'dt' in timing
        ? Math.min(n_iter, (Math.floor(solver.position.step / interval) + 1) * interval)
        : Infinity;
    const began = performance.now();
    last = (await solver.advance(goal, (step) => isShown(step) || isProbed(step), handOn)) ?? last;
    seconds += (performance.now() - began) / 1000;
    if (solver.finished) break;
    const { step, time, stop } = solver.position;
    if (step === goal || ('cfl' in timing && time === stop)) await onOutput?.(await solver.state(into));
    await onPause?.();
  }
  const solution = await solver.state(into);
  await onOutput?.(solution);
  const errors = exact && relativeNorms((i) => solution.values[i] - exact[i], exact, grid.points);
  return {
    ...solution,
    errors,
    timeErrors: timeErrorsOf(solver.setup, solution),
    conservationErrors: last?.conservationErrors,
    evaluations: evaluationsOf(solver),
    seconds,
  };
}
