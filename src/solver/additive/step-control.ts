/** Chooses the length of each step, and judges it by its estimated error, as PETSc's basic controller does. */

import { sum } from '../../arrays.js';
import type { AdditiveScheme } from '../../spec/time/additive-scheme.js';
import { outrunsWaves } from '../../spec/time/additive-scheme.js';
import { landingStep } from '../../spec/time/timing.js';
import type { Wording } from '../../spec/wording.js';
import { short } from '../diagnostics/diagnosis.js';
import { hasVaried, joined, type SeenRange } from '../diagnostics/scales.js';
import type { Attempt, Counted } from './context.js';
import { STEP_GROWTH } from './growth.js';
import type { AdditiveIntegrator } from './integrator.js';
import { adaptLine, stepLine, type Verdict } from './monitors.js';

/** What the controller carries from step to step. */
interface ControllerState {
  readonly next: number;
  /** The values that the variables have had. */
  readonly range: SeenRange;
  /** How many solves have failed, and after a failure, the longest that a step may be for now. */
  readonly failures: number;
  readonly ceiling?: number;
}

export interface HostPosition {
  readonly step: number;
  readonly time: number;
  /** The length of the last step, or 0 before the first. */
  readonly dt: number;
  /** Where the host chooses the steps: what it knows for the next. */
  readonly control?: ControllerState;
}

/** Under a CFL number, the first step is this part of the run. */
const FIRST_STEP = 1e-6;
/** No step is shorter than this part of the time that has passed, which could hardly count it. */
const SHORTEST_STEP = 1e-14;
/** A step is brief below this part of the time that has passed, or at the start, of the first step that was tried. */
const BRIEF_STEP = 1e-10;
/** After a solve has failed, steps stay below this part of the failed step. The ceiling grows by this factor with each step. */
const [CEILING, RECOVERY] = [0.5, 1.1];
/** A fixed step is taken again if its solves gave a variable a scale that has proved wrong by this factor. */
const MISJUDGED = 100;

/** What to do about a step that cannot be taken. */
function remedyFor(scheme: AdditiveScheme, { words }: Wording): string {
  const { tolerances, adaptivity, gmres, implicit } = scheme;
  const causes =
    'Look for a state that grows without bound or leaves the domain of a function, and for a source that jumps';
  const vacuum = outrunsWaves(scheme) ? ' Near a vacuum or dry land, keep the flux explicit.' : '';
  if (tolerances.kind === 'own')
    return adaptivity
      ? `${causes}, or raise the tolerance.${vacuum}`
      : `Make ${words.dt} smaller, or leave it out, so that the steps follow the tolerance.`;
  if (adaptivity) return `${causes}, or raise the tolerances or ${words.mostRejections}.`;
  const isPlain = implicit.length > 0 && gmres.preconditioner === 'none';
  return `Make ${words.firstDt} smaller,${isPlain ? ` add ${words.preconditioning},` : ''} or let the steps change, with ${words.adaptivity} basic.`;
}

/** Judges the attempts of one member at one step. */
export class StepJudge {
  /** Why the step cannot be taken. */
  failure?: string;
  private dt: number;
  private control: ControllerState;
  private rejections = 0;
  private readonly wanted: number;

  /** `goal` is the time to land on. `rates` are what the survey has found, if there is one. */
  constructor(
    private readonly integrator: AdditiveIntegrator,
    readonly member: Counted,
    private readonly at: HostPosition,
    private readonly goal: number,
    private readonly rates: readonly number[] = [0, 0, 0],
  ) {
    const { timing, range } = member.setup;
    const first = 'dt' in timing ? timing.dt : FIRST_STEP * (timing.end - timing.start);
    this.control = at.control ?? { next: first, range, failures: 0 };
    const limits =
      'cfl' in timing ? [timing.cfl / rates[0], integrator.diffusionSteps / rates[2], timing.longest] : [];
    this.wanted = Math.min(this.control.next, this.control.ceiling ?? Infinity, ...limits);
    // PETSc only cuts its first step short.
    const fitted = integrator.scheme.finalTime && at.step === 0 ? Math.min : landingStep;
    this.dt = fitted(this.wanted, goal - at.time);
    if (!(this.wanted > SHORTEST_STEP * at.time))
      this.giveUp(`the time step has collapsed to ${short(this.wanted, 2)}`);
    if (!at.control) this.log('ts', () => stepLine(at.step, this.dt, at.time));
  }

  attempt(): Attempt {
    const { member, at, dt, log } = this;
    const [{ range }, diffusionRate] = [this.control, this.rates[2]];
    const scales = this.integrator.accuracy.solverScales(range);
    return { member, time: at.time, dt, lastDt: at.dt, range, scales, diffusionRate, estimates: [], log };
  }

  accepts(attempt: Attempt): boolean {
    const { failure, time, dt } = attempt;
    const verdict = failure ? this.fail(failure) : this.weigh(attempt);
    if (verdict)
      this.log('ts_adapt', () => adaptLine(this.integrator.scheme.name, this.at.step, time, dt, verdict));
    return verdict?.isAccepted === true;
  }

  /** Counts a step that has been accepted, and gives the position after it. */
  close(): HostPosition {
    const { at, dt, goal, control } = this;
    const [step, time] = [at.step + 1, dt === goal - at.time ? goal : at.time + dt];
    this.member.solves.rejectedSteps += this.rejections;
    this.log('ts', () => stepLine(step, control.next, time));
    return { step, time, dt, control };
  }

  private readonly log: Attempt['log'] = (monitor, line) => {
    if (this.integrator.scheme.monitors.includes(monitor))
      this.member.lines?.push({ step: this.at.step + 1, text: line() });
  };

  /** Gives nothing where the same step must be tried again with other scales. */
  private weigh({ scales, range: before, estimates }: Attempt): Verdict | undefined {
    const { at, dt } = this;
    const { accuracy, scheme } = this.integrator;
    const solves = scheme.implicit.length > 0;
    const range = estimates.map((one) => one.range).reduce(joined, before);
    // The solves of the first attempt could only guess the scale of a variable that is zero.
    if (solves && range.induced && !before.induced) {
      this.control = { ...this.control, range: { ...before, induced: range.induced } };
      return undefined;
    }
    // Where a source sets in, the error of a variable that has been at rest is no smaller a part of it for a shorter step.
    const isBrief = scheme.tolerances.kind === 'own' && dt < BRIEF_STEP * (at.time || this.control.next);
    const errors = accuracy
      .errorUnits(range)
      .map((unit, v) =>
        isBrief && !hasVaried(before, v) ? 0 : sum(estimates.map((one) => one.errors[v])) / unit,
      );
    const isOff = (scale: number, v: number): boolean =>
      Math.max(scale / scales[v], scales[v] / scale) > MISJUDGED;
    const isMisjudged = solves && !scheme.adaptivity && accuracy.solverScales(range).some(isOff);
    const verdict = isMisjudged ? undefined : this.judge(errors, sum(estimates.map(({ growth }) => growth)));
    if (verdict?.isAccepted !== false) this.control = { ...this.control, range };
    return verdict;
  }

  /** Takes in an attempt whose weighted errors have these norms, variable by variable, and which had some hidden growth. */
  private judge(errors: readonly number[], growth: number): Verdict {
    const { dt, control } = this;
    const { scheme } = this.integrator;
    const { adaptivity, method } = scheme;
    const ceiling = control.ceiling && Math.min(RECOVERY * control.ceiling, Number.MAX_VALUE);
    if (!adaptivity) return this.accept({ next: this.rejections > 0 ? dt : control.next });
    const { norm, safety, rejectSafety, clip, shortest, longest, alwaysAccepts } = adaptivity;
    const error =
      norm === 'max' ? Math.max(...errors) : Math.sqrt(sum(errors.map((one) => one ** 2)) / errors.length);
    if (method.looksBack && this.at.step === 0) return this.accept({ next: dt, ceiling });
    const factor =
      safety * (error > 1 && this.rejections > 0 ? rejectSafety : 1) * error ** (-1 / method.order);
    const next = Math.max(
      shortest,
      Math.min(dt * Math.max(clip[0], Math.min(factor, clip[1], STEP_GROWTH / growth)), longest),
    );
    // A step that was cut short to land, and found no limit, says nothing against the length that was wanted.
    const isCut = scheme.tolerances.kind === 'own' && this.rejections === 0 && next >= clip[1] * dt;
    if (error <= 1 || alwaysAccepts || dt <= shortest * (1 + 1e-8))
      return { ...this.accept({ next: isCut ? Math.max(next, this.wanted) : next, ceiling }), error };
    this.reject(next, `its estimated error is ${short(error, 2)} times what the tolerance allows`);
    return { isAccepted: false, next, error };
  }

  /** Takes in an attempt that has failed. */
  private fail(problem: string): Verdict {
    const { retry, tolerances } = this.integrator.scheme;
    const failures = this.control.failures + 1;
    if (!retry || failures > retry.most) this.giveUp(problem);
    else {
      const ceiling = tolerances.kind === 'own' ? CEILING * this.dt : undefined;
      this.control = { ...this.control, failures, ceiling };
      this.reject(retry.factor * this.dt, problem);
    }
    return { isAccepted: false, next: this.dt };
  }

  private accept(changes: Pick<ControllerState, 'next' | 'ceiling'>): Verdict {
    this.control = { ...this.control, ...changes };
    return { isAccepted: true, next: changes.next };
  }

  private reject(next: number, problem: string): void {
    if (++this.rejections > this.integrator.scheme.mostRejections || !(next > SHORTEST_STEP * this.at.time))
      this.giveUp(
        `a step of ${short(this.dt, 2)} is still too long at attempt ${this.rejections}: ${problem}`,
      );
    this.dt = next;
  }

  private giveUp(problem: string): void {
    this.failure = `${problem}. ${remedyFor(this.integrator.scheme, this.member.setup.spec)}`;
  }
}
