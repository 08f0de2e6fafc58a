/** Stops a run in which a reaction front has drifted from its place, because the grid does not resolve it. */
import { cached } from '../arrays.js';
import { NonFiniteError } from '../errors.js';
import { short } from './diagnostics/diagnosis.js';
import { type Failing, worstOf } from './failures.js';
import type { Stepper } from './stepper.js';

/** The steps between two checks, which cost about one explicit step each. */
const [EXPLICIT_STEPS, ADDITIVE_STEPS] = [64, 8];
/** A front may have drifted by this many cells, as while a detonation forms. */
const MOST_DRIFT = 4;

/** The time of a member's last check, and how far its fronts may have drifted. */
const drifts = new WeakMap<Failing, { time: number; cells: number }>();
const driftOf = (member: Failing): { time: number; cells: number } =>
  cached(drifts, member, () => ({ time: member.position.time, cells: 0 }));

const intervalOf = ({ plan }: Stepper): number => (plan.additive ? ADDITIVE_STEPS : EXPLICIT_STEPS);

/** Comes before a round, and tells how many steps some members may take until the next check. */
export function stepsToFrontCheck(stepper: Stepper, members: readonly Failing[]): number {
  if (!stepper.plan.fronts) return Infinity;
  members.forEach(driftOf);
  const interval = intervalOf(stepper);
  return Math.min(...members.map(({ position }) => interval - (position.step % interval)));
}

/** Follows a round, and fails the members whose fronts have drifted too far. */
export async function checkFronts(stepper: Stepper, members: readonly Failing[]): Promise<void> {
  const { fronts } = stepper.plan;
  if (!fronts) return;
  const due = members.filter((member) => {
    const { step, time, stop } = member.position;
    return (
      time > driftOf(member).time && (step % intervalOf(stepper) === 0 || time === stop || member.finished)
    );
  });
  if (due.length > 0) await stepper.atRest(fronts.actions);
  for (const member of due) {
    const [{ engine, setup, position }, drift] = [member, driftOf(member)];
    const { speed, votes } = await fronts.totals.read(engine);
    drift.cells = votes > 0 ? drift.cells + speed * (position.time - drift.time) : drift.cells / 2;
    drift.time = position.time;
    if (!(drift.cells > MOST_DRIFT)) continue;
    const { value, index } = await worstOf(member, fronts.field);
    const problem =
      `by step ${position.step} (t = ${short(position.time)}), the grid does not resolve a stiff reaction front at ${setup.grid.describe(index)}. ` +
      `The scheme mixes the states on its two sides, and the mixture reacts too fast (a cell's Damköhler number is ${short(value, 2)}). So the front moves at a wrong speed, with any time step. ` +
      'Use a finer grid, or a slower reaction, or add the diffusion that gives the front its width.';
    member.failure = new NonFiniteError(position.step, index, problem);
  }
}
