/** Stops a run whose time step, which the user has chosen, is unstable. */

import type { Workspace } from '../../kernels/workspace.js';
import type { Setup } from '../../setup/setup.js';
import { type Courant, FAST_GROWTH, stabilityOf } from '../time/stability.js';
import { hasDrift } from '../time/step-rate.js';
import type { Measurement } from './buffer.js';
import { short } from './diagnosis.js';

/** Where the user has chosen the step, the rates are checked after these first steps, and then at least this often. */
const [FIRST_CHECKS, STEPS_BETWEEN_CHECKS] = [[1, 10], 50];
/** A run ends once its steps would have doubled a wave. */
const MOST_GROWTH = Math.LN2;
/** A growth per step that is mere rounding. */
const NO_GROWTH = 1e-9;
/** A limiter, a sparing flux or an implicit term may prevent what the analysis sees grow. Then the change in a step must be seen to grow this much. */
const DOUBTED_GROWTH = Math.log(30);

/** Under `cfl auto` the steps are stable, and a case that matches HyPar runs whatever HyPar runs. */
const isWatched = ({ timing, quirks }: Setup): boolean =>
  !quirks.unstableSteps && ('dt' in timing || !timing.isAuto);

export const isStabilityCheckDue = (setup: Setup, step: number): boolean =>
  isWatched(setup) &&
  (FIRST_CHECKS.includes(step - setup.timing.firstStep) || step % STEPS_BETWEEN_CHECKS === 0);

/** The parts of a step. The greatest of each rate may lie at another point, so the lesser rates count only as far as the sum needs. */
function courantOf({ limitRates, stepRate }: Measurement, dt: number): Courant {
  const [waves, diffusion, source, travel, turning] = limitRates;
  const most = Math.max(waves, diffusion, source);
  const part = Math.min(1, (stepRate - most) / (waves + diffusion + source - most) || 0);
  const counted = (rate: number): number => (rate === most ? 1 : part) * dt;
  return {
    waves: waves * counted(waves),
    travel: travel * counted(waves),
    diffusion: diffusion * counted(diffusion),
    source: source * counted(source),
    turning: turning * dt,
  };
}

/** Whether the case has explicit terms whose rates are only bounds. */
function hasRoughRates(space: Workspace): boolean {
  const { spec, hooks, quirks, parabolic } = space.setup;
  const hasWideStencil = quirks.wideDiffusion && parabolic.order > 2 && space.has('viscous_flux', 'diffused');
  return hasWideStencil || spec.space.dissipation !== undefined || hooks.has('rate') || hasDrift(space);
}

export class InstabilityWatch {
  /** The logarithm of the growth that is predicted so far, and the least squared change in a step while it has gone on. */
  private growth = 0;
  private leastChange = Infinity;
  private step?: number;
  private isRough?: boolean;
  /** The first and the latest measurement, each with the length of its step. */
  private readonly evidence: [Measurement, number][] = [];

  constructor(private readonly space: Workspace) {}

  /** What is wrong with the steps of a run that is about to start, if they are sure to be unstable. */
  atStart(start: Measurement): string | undefined {
    const { timing } = this.space.setup;
    const dt = this.stepAt(start);
    this.evidence[0] = [start, dt];
    const growth = (this.growthAt(start, dt) * (timing.end - timing.start)) / dt;
    return growth > MOST_GROWTH && this.evidenceFor(start, dt) === 0 ? this.excess(start, dt) : undefined;
  }

  /** Takes in a measurement, and tells what is wrong with the steps, if it shows them to be unstable. */
  after(measured: Measurement, { step, dt }: Record<'step' | 'dt', number>): string | undefined {
    if (step === this.step || !isWatched(this.space.setup)) return undefined;
    const steps = Math.min(step - (this.step ?? 0), STEPS_BETWEEN_CHECKS);
    this.step = step;
    const growth = this.growthAt(measured, dt);
    if (Number.isFinite(measured.stepRate)) this.evidence[1] = [measured, dt];
    if (growth < NO_GROWTH) {
      [this.growth, this.leastChange] = [0, Infinity];
      return undefined;
    }
    const change = measured.squaredChange / dt ** 2;
    this.growth += steps * growth;
    if (change > 0) this.leastChange = Math.min(this.leastChange, change);
    const seen = Math.min(this.growth, 0.5 * Math.log(change / this.leastChange) || 0);
    const hasFailed = this.growth > MOST_GROWTH && seen >= this.evidenceFor(measured, dt);
    return hasFailed ? this.excess(measured, dt) : undefined;
  }

  /** What is wrong with the steps of a run that has blown up after so many, if their length can be the cause. */
  blame(steps: number): string | undefined {
    const cause = this.evidence.find(
      (found) => this.growthAt(...found) > Math.min(FAST_GROWTH, MOST_GROWTH / steps),
    );
    return cause && this.excess(...cause);
  }

  private excess(measured: Measurement, dt: number): string {
    const { timing, spec } = this.space.setup;
    const { integrator, integratorType } = spec.words;
    const cfl = dt * measured.stepRate;
    const limit = stabilityOf(this.space).limit(courantOf(measured, dt));
    if (!(limit < cfl))
      return `this ${integrator} slowly amplifies waves that this scheme does not damp. Set ${integrator} to rk, and ${integratorType} to ssprk3.`;
    const below = (value: number): number => Number((0.95 * value).toPrecision(2));
    const remedy =
      'dt' in timing
        ? `Make dt less than ${below(limit / measured.stepRate)}, or set cfl to auto in its place`
        : `Make cfl less than ${below(limit)}, or set it to auto`;
    const better = limit < 0.2 ? '. The time scheme ssprk3 stands far longer steps' : '';
    return `its CFL number, counting all axes, the diffusion and the sources, is ${short(cfl, 3)}, but this integrator and scheme stand only ${short(limit, 3)}. ${remedy}${better}.`;
  }

  private stepAt({ stepRate }: Measurement): number {
    const { timing } = this.space.setup;
    if ('dt' in timing) return timing.dt;
    return timing.isAuto ? 0 : Math.min(timing.cfl / stepRate, timing.interval, timing.longest);
  }

  /** A step that follows its error shrinks by itself. */
  private growthAt(measured: Measurement, dt: number): number {
    const { additive } = this.space.setup;
    const isExplicit = !additive || (!additive.adaptivity && additive.explicit.length > 0);
    if (!isExplicit || !Number.isFinite(measured.stepRate)) return 0;
    return stabilityOf(this.space).growth(courantOf(measured, dt));
  }

  /** How much growth must be seen before the analysis is believed. */
  private evidenceFor(measured: Measurement, dt: number): number {
    const { additive, interpolation } = this.space.setup;
    if (additive && (additive.superSteps || additive.implicit.some((part) => part !== 'cell')))
      return DOUBTED_GROWTH;
    if (stabilityOf(this.space).growth(courantOf(measured, dt), true) < NO_GROWTH) return DOUBTED_GROWTH;
    this.isRough ??= hasRoughRates(this.space);
    const isPastEdge =
      this.growthAt(measured, dt) > FAST_GROWTH || this.growthAt(measured, 0.9 * dt) < NO_GROWTH;
    if (isPastEdge) return this.isRough ? MOST_GROWTH : 0;
    // Some integrators amplify slowly at any step, as Euler's does with a scheme of high order.
    const [waves, , , , turning] = measured.limitRates;
    return !interpolation.linear && waves > turning ? DOUBTED_GROWTH : MOST_GROWTH;
  }
}
