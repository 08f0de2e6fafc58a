/** Leads the members of a batch through additive steps, which the host chooses, judges, and takes again where they fail. */
import { type Attempt, type Estimate, unfailed } from './additive/context.js';
import type { AdditiveIntegrator } from './additive/integrator.js';
import { stepLine } from './additive/monitors.js';
import { firstControl, StepJudge } from './additive/step-control.js';
import { type Control, landingOf, type Position, type Track } from './control.js';
import type { Plan } from './plan.js';
import type { Lockstep } from './time/lockstep.js';

/** A member during a step. */
interface Stepping {
  readonly track: Track;
  readonly place: number;
  readonly judge: StepJudge;
  readonly diffusionRate: number;
}

export function hostControl(
  plan: Plan,
  additive: AdditiveIntegrator,
  lockstep: Lockstep,
  all: readonly Track[],
): Control {
  const { scheme, substeps, unsuitability } = additive;
  const { timing } = plan.space.setup;
  const { finalTime } = scheme;
  const histories = new Map(all.map((track) => [track, [track.departure]]));
  const positionsOf = (track: Track): Position[] => histories.get(track) as Position[];
  // A caller that asks for a round when all members have reached the end steps on past it.
  const end = all.every(({ member }) => member.finished) ? Infinity : (finalTime?.time ?? Infinity);
  const limitOf = ({ departure }: Track): number => ('cfl' in timing ? landingOf(departure) : end);
  const goalOf = (track: Track): number => ('cfl' in timing || finalTime?.lands ? limitOf(track) : Infinity);
  let steppings: Stepping[] = [];

  async function begin(track: Track): Promise<Stepping> {
    const { member, place } = track;
    const position = positionsOf(track).at(-1) as Position;
    const [rate = 0, , diffusionRate = 0] = (await plan.survey?.read(member.engine)) ?? [];
    const longest =
      'cfl' in timing
        ? Math.min(timing.cfl / rate, additive.diffusionSteps / diffusionRate, timing.longest)
        : Infinity;
    const log: Attempt['log'] = (monitor, line) => {
      if (scheme.monitors.includes(monitor)) member.lines?.push({ step: position.step + 1, text: line() });
    };
    const control = position.control ?? firstControl(member.setup);
    const judge = new StepJudge(additive, control, position, log, longest, goalOf(track) - position.time);
    if (!position.control) log('ts', () => stepLine(position.step, judge.dt, position.time));
    judge.failure ??= await unsuitability?.read(member.engine);
    return { track, place, judge, diffusionRate };
  }

  /** Gives the members whose attempts are not accepted. */
  async function tryOnce(open: readonly Stepping[]): Promise<Stepping[]> {
    const attempts = open.map(({ track: { member }, place, judge, diffusionRate }): Attempt => {
      const { engine, counts, guess } = member;
      return Object.assign(judge.next(), { place, engine, counts, guess, diffusionRate });
    });
    const estimates: Map<Attempt, Estimate>[] = [];
    for (const substep of substeps)
      if (unfailed(attempts).length > 0) estimates.push(await substep(lockstep, attempts));
    return open.filter(
      ({ judge }, i) =>
        !judge.accepts(
          attempts[i],
          estimates.flatMap((found) => found.get(attempts[i]) ?? []),
        ),
    );
  }

  function accept({ track, judge }: Stepping): Track {
    const { dt, control, rejections, log } = judge;
    const [{ time, departure, member }, goal, positions] = [track, goalOf(track), positionsOf(track)];
    const step = departure.step + positions.length;
    [track.dt, track.end] = [dt, dt === goal - time ? goal : time + dt];
    positions.push({ ...departure, step, time: track.end, dt, control });
    member.counts.rejectedSteps += rejections;
    log('ts', () => stepLine(step, control.next, track.end));
    return track;
  }

  const alive = (some: readonly Stepping[]): Stepping[] => some.filter(({ judge }) => !judge.failure);
  return {
    open: () => all.filter((track) => !track.failure && track.end < limitOf(track)),

    async choose(tracks) {
      await lockstep.run(unsuitability?.kernels ?? []);
      steppings = [];
      for (const track of tracks) steppings.push(await begin(track));
    },

    async advance() {
      for (let open = alive(steppings); open.length > 0; ) {
        const rejected = await tryOnce(open);
        lockstep.set(additive.isRejected, rejected, () => [1]);
        if (rejected.length > 0) await lockstep.run(plan.rejection);
        open = alive(rejected);
      }
      for (const { track, judge } of steppings) track.failure = judge.failure;
      return alive(steppings).map(accept);
    },

    positionOf: (track, { steps }) => positionsOf(track)[steps],
  };
}
