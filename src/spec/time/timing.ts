/** When a run starts, stops for output, and ends. */
import { CaseError } from '../../errors.js';
import type { SolverSettings } from '../../importers/case/keywords.js';

interface Span {
  readonly start: number;
  readonly end: number;
}

export interface FixedSteps extends Span {
  readonly dt: number;
}

/** Steps that follow a CFL number, and land on each output's time. */
export interface AdaptiveSteps extends Span {
  readonly cfl: number;
  /** Whether `cfl` holds for the usual integrator and scheme, and is to be adapted to those of the case. */
  readonly isAuto: boolean;
  readonly interval: number;
  readonly longest: number;
}

export type Timing = FixedSteps | AdaptiveSteps;

/** The CFL number of a method that is a mean of whole Euler steps, and the one at which the limiter is sure to keep positivity. */
export const [USUAL_CFL, POSITIVE_CFL] = [0.7, 0.4];

/** Times that differ by less than this fraction of an interval are the same. */
const SAME_TIME = 1e-9;

export function timingOf(solver: SolverSettings): Timing {
  const { dt, cfl, n_iter, restart_iter, file_op_iter } = solver;
  const [start, fixedEnd] = [restart_iter * (dt ?? 0), n_iter * (dt ?? 0)];
  if (cfl === undefined) {
    if (dt === undefined)
      throw new CaseError('solver.dt', 'dt is missing. Give it, or give cfl and end_time.');
    const needingCfl = ['end_time', 'output_interval', 'max_dt'] as const;
    const stray = needingCfl.find((keyword) => solver[keyword] !== undefined);
    if (stray)
      throw new CaseError(`solver.${stray}`, `${stray} goes only with cfl. With a fixed dt, count steps.`);
    if (restart_iter > n_iter) {
      const problem = `restart_iter ${restart_iter} is past n_iter ${n_iter}, the step to end at.`;
      throw new CaseError('solver.restart_iter', `${problem} Raise n_iter.`);
    }
    return { start, end: fixedEnd, dt };
  }
  const end = solver.end_time ?? fixedEnd;
  if (!(end > start)) throw new CaseError('solver.cfl', `cfl needs an end_time after the start, ${start}.`);
  const interval = solver.output_interval ?? (dt && file_op_iter > 0 ? dt * file_op_iter : end);
  const usual = solver.positivity ? POSITIVE_CFL : USUAL_CFL;
  const isAuto = cfl === 'auto';
  return { start, end, cfl: isAuto ? usual : cfl, isAuto, interval, longest: solver.max_dt ?? end };
}

/** With fixed steps: how many lie between outputs. */
export const stepsPerOutput = ({ file_op_iter, n_iter }: SolverSettings): number =>
  file_op_iter > 0 ? file_op_iter : n_iter;

/** How many intervals it takes to cover a span. The last may be a short one. */
export const intervalsTo = (span: number, interval: number): number => Math.ceil(span / interval - SAME_TIME);

/** The time of the first output after a time. Outputs go on past the end, for those who step on. */
function nextStop({ interval, end }: AdaptiveSteps, time: number): number {
  const stop = interval * (Math.floor(time / interval + SAME_TIME) + 1);
  return time < end && stop > end - SAME_TIME * interval ? end : stop;
}

/** The stop that a run is heading for, given the last that it was told of. */
export function stopAhead(timing: AdaptiveSteps, { time, stop }: { time: number; stop: number }): number {
  const hasEndMoved = time < timing.end && timing.end < stop;
  return time < stop && !hasEndMoved ? stop : nextStop(timing, time);
}

/** The last step before a stop may be longer by this factor, so that no sliver is left. */
const LAST_STRETCH = 1.01;

/** PETSc's rule for landing on a time: the last two steps share what is left. */
export function landingStep(step: number, left: number): number {
  if (left <= 0 || 2 * step <= left) return step;
  return LAST_STRETCH * step > left ? left : left / 2;
}

/** How many steps of one length take a run to a time, or past it. Its first step is never stretched. */
export function stepsToLand(time: number, dt: number, lands: boolean): number {
  const fewest = time > dt * (1 + SAME_TIME) ? 2 : Math.sign(time);
  return Math.max(fewest, intervalsTo(time - (lands ? (LAST_STRETCH - 1 - SAME_TIME) * dt : 0), dt));
}
