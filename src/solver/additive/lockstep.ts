/**
 * Leads the members of a batch through the same launches. Each has its own numbers in a buffer of controls, which are
 * zero for a member that has nothing to do, so its result does not depend on the others.
 */
import type { Evaluations, Solves } from '../../api.js';
import { numbersIn } from '../../arrays.js';
import type { Backend } from '../../backends/backend.js';
import type { Combination } from '../../compiler/kernel.js';
import type { Monitor } from '../../spec/time/additive-scheme.js';
import type { Range } from '../diagnostics/scales.js';
import type { Operator } from '../discretisation.js';
import { type Action, perform } from '../kernels/actions.js';
import type { KernelBuilder } from '../kernels/builder.js';
import { type Field, newPool, uniformField } from '../kernels/field.js';
import { type Reduced, type Reduction, reduce } from '../kernels/reduction.js';
import type { Moment, Workspace } from '../kernels/workspace.js';

type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

/** One member's attempt at a step. */
export interface Trial {
  /** Its place in the batch. */
  readonly place: number;
  readonly engine: Backend;
  readonly time: number;
  readonly dt: number;
  /** The length of the step before, or 0. */
  readonly lastDt: number;
  /** The values that the variables have had, and the scales by which the solvers weigh them. */
  readonly range: Range;
  readonly scales: readonly number[];
  /** One over the longest explicit step of the diffusion. */
  readonly diffusionRate: number;
  readonly counts: Mutable<Evaluations & Solves>;
  /** Why it cannot go on. */
  failure?: string;
  /** What is expected of this rank's points at a time. */
  readonly guess?: (time: number) => Float64Array;
  log(monitor: Monitor, line: () => string): void;
}

export const unfailed = <T extends Trial>(trials: readonly T[]): T[] =>
  trials.filter(({ failure }) => !failure);

/** Numbers that the host sets for each member. */
export class Controls {
  readonly buffer = newPool('controls');

  constructor(private readonly space: Workspace) {}

  slot(count: number = 1): Field {
    this.buffer.length += count;
    return uniformField(this.buffer, this.buffer.length - count, count, this.space.grid.ndims);
  }
}

/** A reduction over this rank's points, and how to combine the ranks' results. */
export interface Totals extends Reduction {
  readonly combinations: readonly Combination[];
}

export function totalsOf(
  space: Workspace,
  name: string,
  valuesOf: (kernel: KernelBuilder) => Reduced,
): Totals {
  let combinations: Combination[] = [];
  const reduction = reduce(space, name, space.own, (kernel) => {
    const values = valuesOf(kernel);
    combinations = values.map(([combination]) => combination);
    return values;
  });
  return { ...reduction, combinations };
}

export class Lockstep {
  private readonly values: Float64Array;
  private isWritten = true;

  constructor(
    private readonly space: Workspace,
    private readonly controls: Controls,
    /** That of the first member. */
    private readonly engine: Backend,
    /** How many members have controls on it. None has where no kernel reads any. */
    members: number,
    private readonly setMoments: (trials: readonly Trial[], momentOf: (i: number) => Moment) => void,
  ) {
    this.values = new Float64Array(members * controls.buffer.length);
  }

  /** Puts some trials at a part of their steps, and all other members at rest. */
  at(trials: readonly Trial[], fractionOf: (trial: Trial) => number, weight: number = 0): void {
    this.setMoments(trials, (i) => {
      const [{ time, dt }, fraction] = [trials[i], fractionOf(trials[i])];
      return { time: time + fraction * dt, fraction, weight, dt };
    });
  }

  /** Sets controls for some trials, and clears them for all other members. */
  set<S extends Trial>(
    { origin, components }: Field,
    trials: readonly S[],
    valuesOf: (trial: S) => readonly number[],
  ): void {
    const { length } = this.controls.buffer;
    for (let first = origin; first < this.values.length; first += length)
      this.values.fill(0, first, first + components);
    if (this.values.length > 0)
      for (const trial of trials) this.values.set(valuesOf(trial), trial.place * length + origin);
    this.isWritten = false;
  }

  run(actions: readonly Action[]): Promise<void> {
    if (!this.isWritten && this.values.length > 0) this.engine.write(this.controls.buffer, 0, this.values);
    this.isWritten = true;
    return perform(this.engine, actions);
  }

  /** Runs an operator, and counts it for the trials that need it. */
  evaluate(
    { actions, terms }: Pick<Operator, 'actions' | 'terms'>,
    trials: readonly Trial[],
    kind: 'explicitEvaluations' | 'implicitEvaluations' | 'linearIterations',
  ): Promise<void> {
    for (const { counts } of trials) for (const name of [kind, ...terms]) counts[name]++;
    return this.run(actions);
  }

  /** Waits for the device. */
  async read({ engine }: Pick<Trial, 'engine'>, { buffer, origin, components }: Field): Promise<number[]> {
    return numbersIn(await engine.read(buffer, origin, components));
  }

  /** The same, over all ranks. */
  async total(trial: Pick<Trial, 'engine'>, { results, combinations }: Totals): Promise<number[]> {
    const [own, { comm }] = [await this.read(trial, results), this.space.setup.split];
    if (comm.size === 1) return own;
    const comparable = own.map((value) => (Number.isNaN(value) ? Infinity : value));
    const [add, max] = (['add', 'max'] as const).map(
      (how) => combinations.includes(how) && comm.allreduce(comparable, how),
    );
    return combinations.map((how, i) => ((how === 'add' ? add : max) as Float64Array)[i]);
  }
}
