/** Runs batches to their end in step with one another, with outputs where HyPar gives them. */
import type { Observers, Report, Result, Solution } from '../api.js';
import { stepsPerOutput, stopAhead } from '../case/time/timing.js';
import { type Communicator, greatest, least } from '../parallel/communicator.js';
import { relativeNorms } from '../solver/diagnostics/norms.js';
import { nextLength } from '../solver/stepper.js';
import type { Batch } from './batch.js';
import type { Solver } from './solver.js';

export interface Supervision {
  /** All the ranks that run these batches or others in step with them. The default is those that share the grid. */
  readonly comm?: Communicator;
  /** Whether the output at the start has been made before. */
  readonly resumed?: boolean;
  /** With fixed steps: there is a pause after each multiple of this many. */
  readonly pauseEvery?: number;
  /** The steps that need a report. */
  isDue?(step: number): boolean;
  /** Called after each round of steps. */
  onReports?(reports: ReadonlyMap<Solver, readonly Report[]>): void;
  /** Called at each output but the last, which `resultOf` is for. */
  onOutput?(): Promise<void>;
  /** Called between rounds, when all outputs so far have been made. */
  onPause?(): Promise<void>;
}

export const isShown = ({ setup }: Solver, step: number): boolean =>
  step % Math.max(1, setup.solver.screen_op_iter) === 0;

/** Ends when every member has finished or failed. All members must have the same timing. */
export async function drive(batches: readonly Batch[], supervision: Supervision): Promise<void> {
  const [leader] = batches[0].members;
  const {
    comm = leader.setup.split.comm,
    resumed,
    pauseEvery,
    isDue,
    onReports,
    onOutput,
    onPause,
  } = supervision;
  const { timing, solver } = leader.setup;
  const interval = onOutput ? stepsPerOutput(solver) : solver.n_iter;

  /** The step or the time of a member's next output. */
  function goalOf({ finished, position }: Solver): number {
    if (finished) return Infinity;
    return 'dt' in timing
      ? Math.min(solver.n_iter, (Math.floor(position.step / interval) + 1) * interval)
      : stopAhead(timing, position);
  }
  const earliest = (group: readonly Batch[], of: (member: Solver) => number): number =>
    group.flatMap(({ running }) => running).reduce((best, member) => Math.min(best, of(member)), Infinity);
  const stepOf = ({ position }: Solver): number => position.step;
  // The first report tells whether the precision resolves the case, so it is taken even if nobody asks for it.
  const measures = (step: number): boolean =>
    isDue?.(step) ||
    step === Math.max(1, solver.screen_op_iter) ||
    ('dt' in timing && step === solver.n_iter);

  let length = 1;
  async function round(goal: number): Promise<Map<Solver, Report[]>> {
    const reports = new Map<Solver, Report[]>();
    const advance = async (batch: Batch, most: number): Promise<void> => {
      for (const [member, more] of await batch.advance(most, measures))
        reports.set(member, [...(reports.get(member) ?? []), ...more]);
    };
    if ('cfl' in timing) {
      for (const batch of batches) if (earliest([batch], goalOf) === goal) await advance(batch, Infinity);
      return reports;
    }
    const [began, first] = [performance.now(), least(comm, earliest(batches, stepOf))];
    const last = Math.min(
      goal,
      first + length,
      pauseEvery ? first + pauseEvery - (first % pauseEvery) : goal,
    );
    for (const batch of batches) {
      while (earliest([batch], stepOf) < last) await advance(batch, last - earliest([batch], stepOf));
    }
    length = nextLength(length, greatest(comm, (performance.now() - began) / 1000 / (last - first)));
    return reports;
  }

  let goal = least(comm, earliest(batches, goalOf));
  if (!resumed && solver.restart_iter === 0 && goal < Infinity) await onOutput?.();
  while (goal < Infinity) {
    const reports = await round(goal);
    const before = goal;
    if (least(comm, earliest(batches, goalOf)) > before) for (const batch of batches) await batch.inspect();
    onReports?.(reports);
    goal = least(comm, earliest(batches, goalOf));
    if (goal === Infinity) break;
    if (goal > before) await onOutput?.();
    await onPause?.();
  }
}

/** The result of a run that has ended in this solution. */
export function resultOf({ setup, plan, latest, seconds }: Solver, solution: Solution): Result {
  const { exact, grid, split, solver } = setup;
  const { values, fields, step } = solution;
  const norms = (errorAt: (i: number) => number, reference: Float64Array): ReturnType<typeof relativeNorms> =>
    relativeNorms(errorAt, reference, grid.points, split.comm);
  const correction = fields.correction?.values;
  const count = (...functions: string[]): number =>
    functions.some((name) => plan.space.defines(name))
      ? (step - solver.restart_iter) * plan.stages.length
      : 0;
  return {
    ...solution,
    errors: exact && norms((i) => values[i] - exact[i], exact),
    timeErrors: correction && {
      estimate: norms((i) => correction[i], values),
      rest: exact && norms((i) => values[i] + correction[i] - exact[i], values),
    },
    conservationErrors: latest?.conservationErrors,
    evaluations: {
      hyperbolic: count('flux'),
      parabolic: count('diffused', 'laplacian_of', 'viscous_flux'),
      source: count('source', 'model_source', 'balanced_source', 'rate'),
    },
    seconds,
  };
}

/** Runs a case that is alone. */
export async function runToEnd(solver: Solver, { onReport, onOutput }: Observers): Promise<Result> {
  const isDue = (step: number): boolean => onReport !== undefined && isShown(solver, step);
  await drive([solver.batch], {
    isDue,
    onReports(reports) {
      for (const report of reports.get(solver) ?? []) if (isDue(report.step)) onReport?.(report);
    },
    onOutput: onOutput && (async () => onOutput(await solver.state())),
  });
  if (solver.failure) throw solver.failure;
  const solution = await solver.state();
  await onOutput?.(solution);
  return resultOf(solver, solution);
}
