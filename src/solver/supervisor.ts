/** Follows the run of one member, and stops it, or warns, where its solution cannot be trusted. All its ranks make each call. */

import { CaseError, NonFiniteError, type ShocklineError } from '../errors.js';
import { landingOf, type Position } from './control.js';
import type { Measurement } from './diagnostics/buffer.js';
import { initialFault, positivityAdvice, stiffnessHint, unphysicalPlace } from './diagnostics/diagnosis.js';
import { InstabilityWatch } from './diagnostics/instability.js';
import { blowUp, collapse, momentOf, thinFront } from './failures.js';
import type { Fronts } from './fronts.js';
import type { LoadedMember, Round } from './stepper.js';

/** A step has also collapsed below this part of an earlier step, if more than so many would still be needed. */
const [DEEPEST_FALL, MOST_STEPS] = [1e-6, 1e8];
/** The steps between two checks of the fronts, which cost about one explicit step each. */
const [EXPLICIT_STEPS, ADDITIVE_STEPS] = [64, 8];
/** A front may have drifted by this many cells, as while a detonation forms. */
const MOST_DRIFT = 4;

export class Supervisor {
  longestStep = 0;
  private readonly instability: InstabilityWatch;
  private readonly frontInterval: number;
  private hasHinted = false;
  private wasUnphysical = false;
  /** The time of the last check of the fronts, and how many cells they may have drifted by then. */
  private checkedAt?: number;
  private drift = 0;

  constructor(
    private readonly member: LoadedMember,
    private readonly warn: (message: string) => void,
  ) {
    this.instability = new InstabilityWatch(member.stepper.plan.space);
    this.frontInterval = member.setup.additive ? ADDITIVE_STEPS : EXPLICIT_STEPS;
  }

  atStart(start: Measurement): ShocklineError | undefined {
    const { setup } = this.member;
    const fault = initialFault(setup, start);
    if (fault) return new CaseError('initial', fault);
    const excess = this.instability.atStart(start);
    const path = setup.spec.paths['dt' in setup.timing ? 'dt' : 'cfl'];
    if (excess && !setup.quirks.unstableSteps)
      return new CaseError(path, `the time step is unstable: ${excess}`);
    if (excess) this.warn(`the time step looks unstable: ${excess}`);
    this.hint(start);
    return undefined;
  }

  /** The member has its new position already. */
  async afterRound(round: Round, before: Position): Promise<ShocklineError | undefined> {
    const { position, rows, failed, failedHere, failure } = round;
    const { member, instability } = this;
    const step = position.step + 1;
    this.checkedAt ??= before.time;
    this.longestStep = Math.max(this.longestStep, position.dt);
    let unstable: NonFiniteError | undefined;
    for (const { measured, position: at } of rows) {
      this.hint(measured);
      const excess = !unstable && instability.after(measured, at);
      if (excess)
        unstable = new NonFiniteError(
          at.step,
          [],
          `by ${momentOf(at)}, the time step has become unstable: ${excess}`,
        );
    }
    if (failed) return blowUp(member, failedHere, instability.blame(step - member.setup.timing.firstStep));
    if (unstable) return unstable;
    if (failure) return new NonFiniteError(step, [], `in ${momentOf({ ...position, step })}, ${failure}`);
    return this.hasCollapsed(before, position) ? collapse(member) : undefined;
  }

  /** A folder of HyPar's goes on with a warning, as it does in HyPar. */
  atOutput(measured: Measurement): ShocklineError | undefined {
    const { setup, position } = this.member;
    const place = !this.wasUnphysical && unphysicalPlace(setup, measured);
    if (!place) return undefined;
    this.wasUnphysical = true;
    const message = `in ${momentOf(position)}, ${place.problem}, so the solution is wrong. ${positivityAdvice(setup)}`;
    if (setup.spec.safeguards.stopsIfUnphysical)
      return new NonFiniteError(position.step, place.index, message);
    this.warn(message);
    return undefined;
  }

  /** How many steps may be taken until the next check of the fronts. */
  get stepsToFrontCheck(): number {
    return this.frontInterval - (this.member.position.step % this.frontInterval);
  }

  get isFrontCheckDue(): boolean {
    const { position, finished } = this.member;
    const isAtCheck = position.step % this.frontInterval === 0 || position.time === position.stop || finished;
    return isAtCheck && position.time > (this.checkedAt ?? Infinity);
  }

  /** Follows the actions of the fronts. */
  async checkFronts({ totals, field }: Fronts): Promise<ShocklineError | undefined> {
    const { engine, position } = this.member;
    const { speed, votes } = await totals.read(engine);
    this.drift = votes > 0 ? this.drift + speed * (position.time - (this.checkedAt ?? 0)) : this.drift / 2;
    this.checkedAt = position.time;
    return this.drift > MOST_DRIFT ? thinFront(this.member, field) : undefined;
  }

  /** Whether the steps that the device chooses have become too short to reach the end. */
  private hasCollapsed(before: Position, now: Position): boolean {
    const { setup, stepper } = this.member;
    if (!stepper.plan.controller || [before.time, now.time].includes(landingOf(now))) return false;
    const goal = landingOf(now) < now.stop ? landingOf(now) : setup.timing.end;
    const crawls = ({ dt, time }: Position): boolean =>
      dt < DEEPEST_FALL * this.longestStep && goal - time > MOST_STEPS * dt;
    // Steps that are rejected one after another take no time, and end in a failure of their own.
    return now.step === before.step || (crawls(before) && crawls(now) && now.time > before.time);
  }

  /** Says once what would make the steps much longer. */
  private hint({ limitRates }: Measurement): void {
    const hint = !this.hasHinted && stiffnessHint(this.member.setup, limitRates);
    if (!hint) return;
    this.hasHinted = true;
    this.warn(hint);
  }
}
