/** The one loop. It takes batches to their end in rounds of steps, and tells its callbacks of all that happens. */

import type { Callback, Report } from '../api.js';
import { type Communicator, greatest, least } from '../parallel/communicator.js';
import { isStabilityCheckDue } from '../solver/diagnostics/instability.js';
import { stopAhead } from '../spec/time/timing.js';
import { type Batch, solversOf } from './batch.js';
import { SteadyState } from './callbacks/steady.js';
import type { Solver } from './solver.js';

/** Rounds grow until they take this long, which hides the wait for the device and keeps reports timely. */
const ROUND_SECONDS = 0.1;
const LONGEST_ROUND = 4096;

export interface DriveOptions {
  /** All the ranks that run these batches or others in step with them. The default is the ranks that share the grid. */
  readonly comm?: Communicator;
  /** Whether the members were restored from a checkpoint, so that the output at the start has been made. */
  readonly resumed?: boolean;
  /** Stops at this step in place of the end of the case, with a report on it, and with no outputs. */
  readonly lastStep?: number;
  /** Puts each solution into the memory of the initial state, which has served. No callback may keep a solution then. */
  readonly reusesMemory?: boolean;
}

/** Ends when every member has finished or failed. All members must have the same timing. */
export async function drive(
  batches: readonly Batch[],
  given: readonly Callback<Solver>[],
  options: DriveOptions = {},
): Promise<void> {
  const members = solversOf(batches);
  const { timing, spec, split } = members[0].setup;
  const { comm = split.comm, resumed = false, lastStep, reusesMemory } = options;
  const callbacks: readonly Callback<Solver>[] =
    spec.steady && lastStep === undefined ? [new SteadyState(members[0]), ...given] : given;
  const countsSteps = 'dt' in timing || lastStep !== undefined;
  const hasOutputs = callbacks.some(({ onOutput }) => onOutput);
  const screen = spec.measurements.reportEvery;
  const wants = ({ onReport, reportEvery = screen }: Callback<Solver>, step: number): boolean =>
    Boolean(onReport) && step % reportEvery === 0;

  /** The first report may give a hint, so it is taken even if nobody asks for it. */
  function isMeasured(step: number): boolean {
    if (isStabilityCheckDue(members[0].setup, step)) return true;
    if (lastStep !== undefined) return step === lastStep;
    const isLast = 'dt' in timing && step === timing.lastStep;
    return step === screen || isLast || callbacks.some((one) => wants(one, step));
  }

  /** The step or the time of a member's next output. */
  function goalOf({ failure, finished, position, step }: Solver): number {
    if (failure || (lastStep === undefined ? finished : step >= lastStep)) return Infinity;
    if (lastStep !== undefined) return lastStep;
    if ('cfl' in timing) return stopAhead(timing, position);
    const interval = hasOutputs ? timing.stepsPerOutput : timing.lastStep;
    return Math.min(timing.lastStep, (Math.floor(step / interval) + 1) * interval);
  }

  function leastOf(some: readonly Solver[], of: (member: Solver) => number): number {
    const own = some.reduce((best, member) => Math.min(best, of(member)), Infinity);
    return least(comm, own);
  }

  /** Takes the members whose goal is the nearest some steps towards it. */
  async function round(goal: number): Promise<void> {
    const isDue = (member: Solver): boolean => goalOf(member) === goal;
    const [{ roundLength }] = batches;
    const pauses = callbacks.flatMap(({ pauseEvery }) => pauseEvery || []);
    const length = leastOf(members.filter(isDue), ({ step }) => {
      const toPauses = pauses.map((every) => every - (step % every));
      return Math.min(roundLength, countsSteps ? goal - step : Infinity, ...toPauses);
    });
    const [began, reported] = [performance.now(), [] as [Solver, Report[]][]];
    let longest = 1;
    for (const batch of batches) {
      // A full diagnostics buffer cuts a batch's round short, but fixed steps must stay level with the other batches'.
      for (let taken = 0; taken < (countsSteps ? length : 1) && batch.members.some(isDue); ) {
        const { steps, reports } = await batch.advance(length - taken, isMeasured);
        reported.push(...reports);
        taken += steps;
        longest = Math.max(longest, taken);
      }
    }
    const fitting = ROUND_SECONDS / greatest(comm, (performance.now() - began) / 1000 / longest);
    batches[0].roundLength = Math.max(1, Math.min(4 * roundLength, LONGEST_ROUND, Math.floor(fitting)));
    for (const [member, reports] of reported)
      for (const report of reports)
        for (const callback of callbacks)
          if (wants(callback, report.step)) await callback.onReport?.(report, member);
  }

  async function output(isLast: boolean): Promise<void> {
    const isDue = ({ failure, finished }: Solver): boolean =>
      !failure && (isLast || (hasOutputs && !finished));
    for (const member of members.filter(isDue)) {
      const solution = await member.state(reusesMemory ? member.setup.initial : undefined);
      if (isLast) member.result = member.resultOf(solution);
      for (const callback of callbacks) await callback.onOutput?.(solution, member);
    }
  }

  async function tell(event: 'onStart' | 'onPause' | 'onEnd', finished: boolean = false): Promise<void> {
    for (const callback of callbacks) await callback[event]?.({ members, resumed, finished });
  }

  await tell('onStart');
  let goal = leastOf(members, goalOf);
  if (!resumed && timing.firstStep === 0 && goal < Infinity) await output(false);
  while (goal < Infinity) {
    await tell('onPause');
    // A member may have come to rest in the pause.
    goal = leastOf(members, goalOf);
    if (goal === Infinity) break;
    await round(goal);
    const isReached = leastOf(members, goalOf) > goal;
    if (isReached) for (const batch of batches) await batch.inspect();
    goal = leastOf(members, goalOf);
    if (isReached && goal < Infinity) await output(false);
  }
  if (lastStep !== undefined) return;
  await output(true);
  for (const member of members) member.warnIfCutShort();
  await tell('onPause', true);
  await tell('onEnd', true);
}
