/** Judges whether a precision resolves a run, from what its rounding may have done to each variable. */

import type { Precision } from '../../api.js';
import { times } from '../../arrays.js';
import { MACHINE_EPSILONS } from '../../kernels/compose.js';
import type { Setup } from '../../setup/setup.js';
import type { Magnitudes } from './magnitudes.js';
import { byVector, vectorOf } from './scales.js';

/** Why a precision does not do for a case, and the cheapest that may. */
export interface Shortfall {
  readonly needs: Precision;
  readonly cause: string;
  /** Whether the case cannot even be stored in it. */
  readonly isFatal?: boolean;
}

export const F32_EPSILON = MACHINE_EPSILONS.f32;
const DF64_EPSILON = 2 ** -46;

/** Rounding may cost this part of a variable's change. */
const TOLERANCE = 1e-3;
/** An increment of fewer roundings than this may be rounded the same way in every step, so that the errors add up. */
const FEW_ROUNDINGS = 128;
/** So many steps show how a variable changes, even if it starts slowly. */
export const TELLING_STEPS = 64;
/** The most steps between two checks. */
const LONGEST_GAP = 1024;
/** A variable that varies by less than this part of its size is uniform, but for the rounding of f64. */
const UNIFORM = 1e-13;

/** The range of f32's normal numbers, which double-float shares. */
export const [LEAST_F32, GREATEST_F32] = [1.2e-38, 3.4e38];
/** The square of a number of up to this size, or of down to its inverse, leaves room in f32's range. */
export const SQUARABLE = 1e15;
/** A state beyond these is about to leave the range. So is a state that has grown by `GROWTH`, once its square is near the edge. */
const [TINY, HUGE, GROWTH] = [1e-25, 1e30, 1e3];

export const rough = (value: number): string => value.toExponential(0);
export const beyondRange = (subject: string, isFatal?: boolean): Shortfall => ({
  needs: 'f64',
  cause: `${subject}, and f32 and its pairs reach only from 1e-38 to 3e38`,
  isFatal,
});

/** What is known of one variable. */
interface Tally {
  /** The steps since it was first seen to change. */
  steps?: number;
  /** The most that it has been seen to change. */
  change: number;
  /** What increments that were too small may have lost. */
  lost: number;
}

/** What a checkpoint keeps: the step of the last check, and the tallies up to it. */
export interface RoundingRecord {
  readonly step: number;
  readonly tallies: readonly Tally[];
}

type Extent = Pick<Magnitudes, 'low' | 'high'>;
const sizeOf = ({ low, high }: Extent): number => Math.max(high, -low);

/** Follows one member of a batch. */
export class Resolution {
  private step: number;
  private tallies: readonly Tally[];
  private readonly initial: readonly Extent[];

  /** `sample` is the survey's sample of the initial state. A case is driven if it depends on the time. */
  constructor(
    private readonly setup: Setup,
    readonly sample: Float64Array,
    private readonly isDriven: boolean,
  ) {
    const { lows, highs } = setup.range;
    this.initial = lows.map((low, v) => ({ low, high: highs[v] }));
    this.step = setup.timing.firstStep;
    this.tallies = times(setup.nvars, () => ({ change: 0, lost: 0 }));
  }

  /** Whether no check has followed a step yet. */
  get isFresh(): boolean {
    return this.step === this.setup.timing.firstStep;
  }

  /** Checks are so frequent that the error cannot grow much between two of them. */
  get nextCheck(): number {
    const taken = this.step - this.setup.timing.firstStep;
    return this.step + (this.isFresh ? TELLING_STEPS : Math.min(Math.ceil(taken / 4), LONGEST_GAP));
  }

  /** In a finer precision, the errors so far no longer count against it. */
  clearErrors(): void {
    this.tallies = this.tallies.map(({ steps, change }) => ({ steps: steps && 0, change, lost: 0 }));
  }

  save(): RoundingRecord {
    return structuredClone({ step: this.step, tallies: this.tallies });
  }

  /** A run that comes from f64 has no record, and no error so far. */
  restore(step: number, record: RoundingRecord = { step, tallies: this.tallies }): void {
    ({ step: this.step, tallies: this.tallies } = record);
  }

  /** What the initial state shows. */
  atStart(precision: Precision, magnitudes: readonly Magnitudes[]): Shortfall | undefined {
    const { initial } = this;
    const names = this.setup.physics.variables;
    // A part of a vector may hold nothing but rounding.
    const vectors = names.map(vectorOf);
    for (const [v, size] of byVector(vectors, initial.map(sizeOf)).entries()) {
      if (size > HUGE || (size > 0 && size < 1 / SQUARABLE))
        return beyondRange(`${vectors[v]} is about ${rough(size)}`, size > GREATEST_F32 || size < LEAST_F32);
    }
    for (const [v, extent] of initial.entries()) {
      const [width, size] = [extent.high - extent.low, sizeOf(extent)];
      if (width > UNIFORM * size && this.rounding(precision, extent) > TOLERANCE * width)
        return finerThan(precision, `${names[v]} varies by only ${rough(width / size)} of its size`);
    }
    const cancellation = Math.max(...magnitudes.map((found) => found.cancellation));
    const isLost = precision === 'f32' && F32_EPSILON * cancellation > TOLERANCE;
    return isLost
      ? finerThan(precision, `the pressure is only ${rough(1 / cancellation)} of the energy`)
      : undefined;
  }

  /**
   * Takes in what the survey shows at a step. Where `dt` is given, the slopes are the state's, and show
   * an increment that was lost altogether. In a trial, every variable is judged, however few its steps.
   */
  after(
    step: number,
    magnitudes: readonly Magnitudes[],
    precision: Precision,
    isTrial: boolean,
    dt: number = 0,
  ): Shortfall | undefined {
    const steps = step - this.step;
    this.step = step;
    const shortfalls = magnitudes.map((found, v) => {
      const [tally, rounding] = [this.tallies[v], this.rounding(precision, found)];
      const increment = found.increment || found.slope * dt;
      if (increment === 0 && tally.steps === undefined) return undefined;
      const counted = isTrial || tally.steps !== undefined ? steps : 0;
      tally.steps = (tally.steps ?? 0) + counted;
      tally.change = Math.max(tally.change, found.change, found.increment);
      const isFaint = increment < FEW_ROUNDINGS * rounding;
      if (isFaint) tally.lost += counted * Math.min(increment || Infinity, rounding / 2);
      const error = tally.lost + (Math.sqrt(tally.steps) * rounding) / 2;
      if (error <= TOLERANCE * tally.change || (!isTrial && tally.steps < TELLING_STEPS)) return undefined;
      const [name, size] = [this.setup.physics.variables[v], sizeOf(found)];
      const cause = isFaint
        ? `a step changes ${name} by only ${rough(increment / size)} of its size`
        : `${tally.steps} steps have changed ${name} by only ${rough(tally.change / size)} of its size`;
      return finerThan(precision, increment > 0 ? cause : `${name} has stopped changing`);
    });
    const found = this.outOfRange(magnitudes) ?? shortfalls.find(Boolean);
    return found ?? (isTrial ? this.frozen(precision) : undefined);
  }

  private outOfRange(magnitudes: readonly Magnitudes[]): Shortfall | undefined {
    const [size, first] = [magnitudes, this.initial].map((extents) => Math.max(...extents.map(sizeOf)));
    const isNear = size > HUGE || (size > SQUARABLE && size > GROWTH * first) || (size > 0 && size < TINY);
    return isNear ? beyondRange(`the state has reached ${rough(size)}`) : undefined;
  }

  /** A state that f32 leaves as it is may be at rest, or changing too slowly. Where the time drives it, so may any one variable. */
  private frozen(precision: Precision): Shortfall | undefined {
    const isStill = this.tallies.map(({ steps }) => steps === undefined);
    const v = this.initial.findIndex((extent, v) => isStill[v] && sizeOf(extent) > 0);
    if (precision !== 'f32' || v < 0 || (!this.isDriven && isStill.includes(false))) return undefined;
    const name = this.setup.physics.variables[v];
    return finerThan(precision, `the first steps change ${name} by less than its rounding`);
  }

  /** About the error of one operation on a variable. In `mixed` it goes with the differences between neighbours. */
  private rounding(precision: Precision, extent: Extent): number {
    if (precision === 'f32') return F32_EPSILON * sizeOf(extent);
    const difference = (extent.high - extent.low) / Math.max(...this.setup.grid.size);
    // No precision is much finer than df64, so nothing is held against it.
    return precision === 'mixed' ? DF64_EPSILON * sizeOf(extent) + F32_EPSILON * difference : 0;
  }
}

const finerThan = (precision: Precision, cause: string): Shortfall => ({
  needs: precision === 'f32' ? 'mixed' : 'df64',
  cause,
});
