/** Leads the members of a batch through additive steps, which the host chooses, judges, and takes again where they fail. */
import { unfailed } from './additive/context.js';
import type { AdditiveIntegrator } from './additive/integrator.js';
import { StepJudge } from './additive/step-control.js';
import { type Control, landingOf, type Position, type Track } from './control.js';
import type { Plan } from './plan.js';
import type { Lockstep } from './time/lockstep.js';

export function hostControl(
  plan: Plan,
  additive: AdditiveIntegrator,
  lockstep: Lockstep,
  all: readonly Track[],
): Control {
  const { substeps, unsuitability } = additive;
  const { finalTime } = additive.scheme;
  const hasStops = 'cfl' in plan.space.setup.timing;
  /** By their places: where the members are after each step of the round. */
  const positions: Position[][] = [];
  for (const { member, departure } of all) positions[member.place] = [departure];
  // A caller that asks for a round when all members have reached the end steps on past it.
  const end = all.every(({ member }) => member.finished) ? Infinity : (finalTime?.time ?? Infinity);
  const limitOf = ({ departure }: Track): number => (hasStops ? landingOf(departure) : end);

  async function judgeOf(track: Track): Promise<StepJudge> {
    const { member } = track;
    const goal = hasStops || finalTime?.lands ? limitOf(track) : Infinity;
    const rates = await plan.survey?.read(member.engine);
    const judge = new StepJudge(additive, member, positions[member.place].at(-1) as Position, goal, rates);
    judge.failure ??= await unsuitability?.read(member.engine);
    return judge;
  }

  return {
    open: () => all.filter((track) => !track.failure && track.end < limitOf(track)),
    async advance(tracks) {
      await lockstep.run(unsuitability?.kernels ?? []);
      const judges: StepJudge[] = [];
      for (const track of tracks) judges.push(await judgeOf(track));
      for (let open = unfailed(judges); open.length > 0; open = unfailed(open)) {
        const attempts = open.map((judge) => judge.attempt());
        for (const substep of substeps) if (unfailed(attempts).length > 0) await substep(lockstep, attempts);
        open = open.filter((judge, i) => !judge.accepts(attempts[i]));
        lockstep.set(additive.isRejected, open, () => [1]);
        if (open.length > 0) await lockstep.run(plan.rejection);
      }
      for (const [i, track] of tracks.entries()) {
        track.failure = judges[i].failure;
        if (track.failure) continue;
        const position = { ...track.departure, ...judges[i].close() };
        positions[track.member.place].push(position);
        [track.dt, track.end] = [position.dt, position.time];
      }
      return unfailed(tracks);
    },
    positionOf: ({ member }, { steps }) => positions[member.place][steps],
  };
}
