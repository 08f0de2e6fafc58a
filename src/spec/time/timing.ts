/** When a run starts, stops for output, and ends. */

interface Span {
  readonly start: number;
  readonly end: number;
  /** The number of the step at the start, which is above 0 in a restart. */
  readonly firstStep: number;
}

export interface FixedSteps extends Span {
  readonly dt: number;
  readonly lastStep: number;
  readonly stepsPerOutput: number;
}

/** Steps that follow a CFL number, and land on each output's time. */
export interface AdaptiveSteps extends Span {
  readonly cfl: number;
  /** Whether `cfl` holds for the usual integrator and scheme, and is to be adapted to those of the case. */
  readonly isAuto: boolean;
  readonly interval: number;
  /** The longest step, and whether the author chose it. */
  readonly longest: number;
  readonly isLimited: boolean;
  /** A step that the author gave beside the CFL number. It tells how fast the waves are. */
  readonly typicalStep?: number;
}

export type Timing = FixedSteps | AdaptiveSteps;

/** The CFL number of a method that is a mean of whole Euler steps, and the one at which the limiter is sure to keep positivity. */
export const [USUAL_CFL, POSITIVE_CFL] = [0.7, 0.4];

/** Times that differ by less than this fraction of an interval are the same. */
const SAME_TIME = 1e-9;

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
