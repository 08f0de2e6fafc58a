/** Ends a member once it has come to rest. */
import type { Callback, Run } from '../../api.js';
import { rangeOf } from '../../setup/range.js';
import { short } from '../../solver/diagnostics/diagnosis.js';
import { joined, type SeenRange, scalesOf } from '../../solver/diagnostics/scales.js';
import type { Solver } from '../solver.js';

/** The steps between two looks at the state. A look costs about as much as a few explicit steps. */
const [EXPLICIT_STEPS, ADDITIVE_STEPS] = [500, 4];

interface Look {
  readonly time: number;
  readonly values: Float64Array;
  /** The values that the variables have had at any look. */
  readonly range: SeenRange;
  /** How much the whole run would change the state at the latest rate, as a part of its scale. */
  readonly drift: number;
}

export class SteadyState implements Callback<Solver> {
  readonly pauseEvery: number;
  private readonly looks = new Map<Solver, Look>();

  constructor({ setup }: Solver) {
    this.pauseEvery = setup.additive ? ADDITIVE_STEPS : EXPLICIT_STEPS;
  }

  /**
   * The drift must be falling, since that of a state which is about to leave its rest is small too. The last look is at
   * the end, which a few long steps may have reached. If it spans the whole run, no drift came before it.
   */
  async onPause({ members, finished: isEnd }: Run<Solver>): Promise<void> {
    const isDue = ({ failure, finished, isSteady, step }: Solver): boolean =>
      !failure && !isSteady && (isEnd || (!finished && step % this.pauseEvery === 0));
    for (const member of members.filter(isDue)) {
      const before = this.looks.get(member);
      if (before?.time === member.time) continue;
      const look = await this.lookAt(member, before);
      this.looks.set(member, look);
      const spansAll = isEnd && before?.time === member.setup.timing.start;
      const isFalling = spansAll || look.drift <= (before?.drift ?? Number.NaN);
      member.isSteady = look.drift <= (member.setup.spec.steady ?? -1) && isFalling;
      member.result &&= { ...member.result, isSteady: member.isSteady };
    }
  }

  onEnd({ members }: Run<Solver>): void {
    for (const member of members.filter(({ failure, isSteady }) => !failure && !isSteady)) {
      const { drift = Number.NaN } = this.looks.get(member) ?? {};
      const rate = Number.isNaN(drift)
        ? ''
        : ` At its last rate, it would change by ${short(drift, 2)} of its scale in as long again.`;
      member.warn(`the run has reached its end without coming to a steady state.${rate}`);
    }
  }

  private async lookAt(member: Solver, before?: Look): Promise<Look> {
    const { setup } = member;
    const { values, time } = await member.state();
    const own = rangeOf(setup, values);
    if (!before) return { time, values, range: own, drift: Number.NaN };
    const range = joined(own, before.range);
    const { lows, highs } = rangeOf(
      setup,
      values.map((value, i) => value - before.values[i]),
    );
    const change = Math.max(
      ...scalesOf(setup, range).settling.map((scale, v) => Math.max(highs[v], -lows[v]) / scale),
    );
    const drift = (change * (setup.timing.end - setup.timing.start)) / (time - before.time);
    return { time, values, range, drift };
  }
}
