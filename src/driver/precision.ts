/**
 * Keeps a batch in the cheapest precision that resolves it. A few trial steps choose the first, and a check of the state
 * now and then moves it further up. A precision that the user has named stays, with a warning.
 */

import type { Precision, SimulationOptions } from '../api.js';
import { LADDER } from '../backends/choose.js';
import { ShocklineError } from '../errors.js';
import { perform } from '../kernels/actions.js';
import { memberShortfall, timeShortfall } from '../solver/diagnostics/operands.js';
import { Resolution, type Shortfall, TELLING_STEPS } from '../solver/diagnostics/resolution.js';
import { momentOf } from '../solver/failures.js';
import type { Loaded } from './loading.js';
import type { Solver } from './solver.js';

/** What the control needs of a `Batch`. */
interface Movable {
  readonly loaded: Loaded;
  readonly members: readonly Solver[];
  readonly running: readonly Solver[];
  stepQuietly(steps: number): Promise<void>;
  moveTo(precisions: readonly Precision[], keepsStates: boolean): Promise<void>;
  survivesInF64(members: readonly Solver[], steps: number): Promise<boolean>;
}

const rungOf = (precision: Precision): number => LADDER.indexOf(precision);

export class PrecisionControl {
  private hasWarned = false;

  private readonly isNamed: boolean;

  constructor(
    private readonly batch: Movable,
    private readonly options: SimulationOptions,
  ) {
    this.isNamed = options.precision !== undefined;
  }

  /** How many steps may be taken before the next check. */
  get stepsToCheck(): number {
    const { running, loaded } = this.batch;
    if (!loaded.survey || this.hasWarned) return Infinity;
    return Math.max(1, ...running.map(({ resolution, step }) => (resolution?.nextCheck ?? 0) - step));
  }

  /** `place` puts the members at their start. A trial calls it too, and wants no warnings. */
  async start(place: (isTrial: boolean) => Promise<void>): Promise<void> {
    let reason: string | undefined;
    while (this.batch.loaded.survey && !this.isNamed) {
      await place(true);
      await this.follow();
      const shortfall = (await this.atStart()) ?? (await this.trial());
      if (!shortfall) break;
      reason = await this.climb(shortfall, false);
    }
    if (reason) this.note(`${reason} It runs`);
    await place(false);
    this.hasWarned = false;
    await this.follow();
    const shortfall = this.isNamed && (await this.atStart());
    if (shortfall) this.warn(shortfall);
  }

  /** Follows each round. */
  async watch(): Promise<void> {
    const { running, loaded } = this.batch;
    if (!loaded.survey || this.hasWarned || running.length === 0) return;
    const hasEnded = running.every(({ finished }) => finished);
    const isFirst = running.every(({ resolution }) => resolution?.isFresh);
    const isDue = running.some(({ resolution, step }) => step >= (resolution?.nextCheck ?? 0));
    // Without a trial, the first check stands for the trial, and must not be missed by a short run.
    const isTrial = this.isNamed && isFirst;
    if (!isDue && !(isTrial && hasEnded)) return;
    const shortfall = await this.check(isTrial, false);
    if (shortfall && this.isNamed) this.warn(shortfall);
    else if (shortfall && !hasEnded) {
      const [{ position }, reason] = [running[0], await this.climb(shortfall, true)];
      this.note(`${reason} From ${momentOf(position)} on, it runs`);
    }
  }

  /** For a run that resumes. */
  async resumeIn(precision: Precision): Promise<void> {
    if (this.isNamed || rungOf(precision) <= rungOf(this.precision)) return;
    await this.climb({ needs: precision, cause: '' }, true);
    this.note(`the checkpoint was taken in ${precision}, so the run goes on`);
  }

  private get precision(): Precision {
    return this.batch.loaded.engines[0].info.precision;
  }

  /** Ends a sentence with the precision that the batch now has, and tells the user. */
  private note(beginning: string): void {
    const { onNote = (message) => console.error(`note: ${message}`) } = this.options;
    const where = this.batch.loaded.engines[0].info.kind === 'cpu' ? ', on the CPU' : '';
    if (this.batch.members[0].setup.split.comm.rank === 0)
      onNote(`${beginning} in ${this.precision}${where}.`);
  }

  private reasonOf({ cause }: Shortfall): string {
    return `${this.precision} does not resolve this case: ${cause}.`;
  }

  private warn(shortfall: Shortfall): void {
    const [reason, remedy] = [this.reasonOf(shortfall), `Name no precision, or name ${shortfall.needs}.`];
    if (shortfall.isFatal) throw new ShocklineError(`${reason} ${remedy}`);
    this.hasWarned = true;
    this.batch.members[0].warn(`${reason} So rounding may spoil the answer. ${remedy}`);
  }

  /** Takes the first rung that is high enough and can be had, and gives the reason. */
  private async climb(shortfall: Shortfall, keepsStates: boolean): Promise<string> {
    const reason = this.reasonOf(shortfall);
    const rungs = LADDER.slice(Math.max(rungOf(shortfall.needs), rungOf(this.precision) + 1));
    await this.batch.moveTo(rungs, keepsStates).catch((error: Error) => {
      if (!(error instanceof ShocklineError)) throw error;
      throw new ShocklineError(
        `${shortfall.cause && reason} No finer precision can be had: ${error.message}`.trim(),
      );
    });
    for (const { resolution } of this.batch.members) resolution?.clearErrors();
    return reason;
  }

  /** The most demanding of the shortfalls that any rank has found. */
  private agreed(shortfalls: readonly (Shortfall | undefined)[]): Shortfall | undefined {
    const demand = ({ needs, isFatal }: Shortfall): number => (isFatal ? LADDER.length : rungOf(needs));
    const worst = (list: readonly (Shortfall | undefined)[]): Shortfall[] =>
      list.flatMap((one) => one ?? []).sort((a, b) => demand(b) - demand(a));
    return worst(this.batch.members[0].setup.split.comm.allgather(worst(shortfalls).slice(0, 1)).flat())[0];
  }

  /** Begins to follow members that are at their start. */
  private async follow(): Promise<void> {
    const { survey, stepper, engines } = this.batch.loaded;
    if (!survey) return;
    engines[0].launch(survey.kernels);
    for (const member of this.batch.members) {
      const sample = await survey.readSample(member.engine);
      member.resolution = new Resolution(member.setup, sample, stepper.plan.readsTime);
    }
  }

  /** What shows before any step. */
  private async atStart(): Promise<Shortfall | undefined> {
    const { survey, stepper } = this.batch.loaded;
    if (!survey) return undefined;
    const found = [survey.shortfall];
    for (const { resolution, engine, setup } of this.batch.members) {
      found.push(resolution?.atStart(this.precision, await survey.read(engine, resolution.sample)));
      if (stepper.plan.space.literals.size > 0) found.push(memberShortfall(setup));
    }
    if (!this.isNamed && stepper.plan.additive?.accuracy.warnings.length)
      found.push({ needs: 'df64', cause: 'a tolerance is finer than its rounding' });
    return this.agreed(found);
  }

  /** Takes ever more steps, until they show that the precision will do, or enough to show that it will not. */
  private async trial(): Promise<Shortfall | undefined> {
    const { batch } = this;
    for (let steps = 1; ; steps *= 2) {
      const failedBefore = steps === 1 ? [] : batch.members.filter(({ failure }) => failure);
      await batch.stepQuietly(Math.ceil(steps / 2));
      const failed = batch.members.filter((member) => member.failure && !failedBefore.includes(member));
      if (failed.length > 0 && (await batch.survivesInF64(failed, 2 * steps + 8)))
        return { needs: 'df64', cause: 'its first steps fail, and those of f64 do not' };
      const shortfall = await this.check(true, true);
      if (!shortfall || steps >= TELLING_STEPS || batch.running.every(({ finished }) => finished))
        return shortfall;
    }
  }

  /** Evaluating the right-hand side anew has side effects, so only a run that will start again can ask for it. */
  private async check(isTrial: boolean, evaluates: boolean): Promise<Shortfall | undefined> {
    const { survey, stepper, engines } = this.batch.loaded as Required<Loaded>;
    if (evaluates) await perform(engines[0], stepper.plan.evaluation);
    engines[0].launch(survey.kernels);
    const found: (Shortfall | undefined)[] = [];
    for (const { resolution, engine, setup, position, supervisor } of this.batch.running) {
      const { step, time, dt } = position;
      const magnitudes = await survey.read(engine, (resolution as Resolution).sample);
      found.push(resolution?.after(step, magnitudes, this.precision, isTrial, evaluates ? dt : 0));
      if (survey.readsTime) found.push(timeShortfall(setup, this.precision, time, supervisor.longestStep));
    }
    return this.agreed(found);
  }
}
