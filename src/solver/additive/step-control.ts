/** Chooses the length of each step, and judges it by its estimated error, as PETSc's basic controller does. */

import { sum } from '../../arrays.js';
import type { Setup } from '../../setup/setup.js';
import { outrunsWaves } from '../../setup/stepping.js';
import type { AdditiveScheme } from '../../spec/time/additive-scheme.js';
import { landingStep } from '../../spec/time/timing.js';
import type { Wording } from '../../spec/wording.js';
import { short } from '../diagnostics/diagnosis.js';
import { hasVaried, joined, type Range } from '../diagnostics/scales.js';
import type { Attempt, Context, Estimate } from './context.js';
import { STEP_GROWTH } from './growth.js';
import { adaptLine, type Verdict } from './monitors.js';

/** What the controller carries from step to step. */
export interface ControllerState {
  readonly next: number;
  /** The values that the variables have had. */
  readonly range: Range;
  /** How many solves have failed, and after a failure, the longest that a step may be for now. */
  readonly failures: number;
  readonly ceiling?: number;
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

export function firstControl({ timing, range }: Setup): ControllerState {
  const next = 'dt' in timing ? timing.dt : FIRST_STEP * (timing.end - timing.start);
  return { next, range, failures: 0 };
}

export interface Rules extends Pick<Context, 'scheme' | 'accuracy'> {
  readonly remedy: string;
}

/** What to do about a step that cannot be taken. */
export function remedyFor(scheme: AdditiveScheme, { words }: Wording): string {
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
  dt: number;
  /** Why the step cannot be taken. */
  failure?: string;
  rejections = 0;
  private readonly wanted: number;

  /** `left` is the time until the landing. */
  constructor(
    private readonly rules: Rules,
    public control: ControllerState,
    private readonly at: { readonly step: number; readonly time: number; readonly dt: number },
    readonly log: Attempt['log'],
    longest: number,
    left: number,
  ) {
    const wanted = Math.min(control.next, control.ceiling ?? Infinity, longest);
    this.wanted = wanted;
    // PETSc only cuts its first step short.
    this.dt = rules.scheme.finalTime && at.step === 0 ? Math.min(wanted, left) : landingStep(wanted, left);
    if (!(wanted > SHORTEST_STEP * at.time))
      this.failure = `the time step has collapsed to ${short(wanted, 2)}. ${this.rules.remedy}`;
  }

  next(): Pick<Attempt, 'time' | 'dt' | 'lastDt' | 'range' | 'scales' | 'log'> {
    const { at, dt, control, rules, log } = this;
    const { range } = control;
    return { time: at.time, dt, lastDt: at.dt, range, scales: rules.accuracy.solverScales(range), log };
  }

  /** Takes in an attempt, with the estimates of its substeps. */
  accepts(attempt: Attempt, estimates: readonly Estimate[]): boolean {
    const { failure, time, dt } = attempt;
    const verdict = failure ? this.fail(failure) : this.weigh(attempt, estimates);
    if (verdict)
      this.log('ts_adapt', () => adaptLine(this.rules.scheme.name, this.at.step, time, dt, verdict));
    return verdict?.isAccepted === true;
  }

  /** Gives nothing where the same step must be tried again with other scales. */
  private weigh({ scales, range: before }: Attempt, estimates: readonly Estimate[]): Verdict | undefined {
    const { at, dt, rules } = this;
    const { accuracy, scheme } = rules;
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
    const { dt, control, rules } = this;
    const { scheme } = rules;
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
      return {
        ...this.accept({
          next: isCut ? Math.max(next, this.wanted) : next,
          ceiling,
        }),
        error,
      };
    this.reject(next, `its estimated error is ${short(error, 2)} times what the tolerance allows`);
    return { isAccepted: false, next, error };
  }

  /** Takes in an attempt that has failed. */
  private fail(problem: string): Verdict {
    const { retry, tolerances } = this.rules.scheme;
    const failures = this.control.failures + 1;
    if (!retry || failures > retry.most) this.failure = `${problem}. ${this.rules.remedy}`;
    else {
      this.control = {
        ...this.control,
        failures,
        ceiling: tolerances.kind === 'own' ? CEILING * this.dt : undefined,
      };
      this.reject(retry.factor * this.dt, problem);
    }
    return { isAccepted: false, next: this.dt };
  }

  private accept(changes: Pick<ControllerState, 'next'> & Partial<ControllerState>): Verdict {
    this.control = { ...this.control, ...changes };
    return { isAccepted: true, next: changes.next };
  }

  private reject(next: number, problem: string): void {
    if (++this.rejections > this.rules.scheme.mostRejections || !(next > SHORTEST_STEP * this.at.time))
      this.failure = `a step of ${short(this.dt, 2)} is still too long at attempt ${this.rejections}: ${problem}. ${this.rules.remedy}`;
    this.dt = next;
  }
}
