/** What takes the members of a batch through their steps, in rounds, whoever chooses the steps. */

import type { Evaluations, Solves } from '../api.js';
import { cached } from '../arrays.js';
import type { Backend } from '../backends/backend.js';
import { greatest } from '../parallel/communicator.js';
import type { Setup } from '../setup/setup.js';
import { stopAhead, type Timing } from '../spec/time/timing.js';
import type { Trial } from './additive/lockstep.js';
import type { StepControl } from './additive/step-control.js';
import type { Measurement, Reading } from './diagnostics/buffer.js';
import { type Action, perform } from './kernels/actions.js';
import type { Feed, Moment } from './kernels/workspace.js';
import { Lock } from './lock.js';
import type { Plan } from './plan.js';
import { Forcing } from './time/forcing.js';
import type { RateSurvey } from './time/step-rate.js';

export interface Position {
  readonly step: number;
  readonly time: number;
  /** The length of the last step, or 0 before the first. */
  readonly dt: number;
  /** Under a CFL number: the time that it is to stop at. */
  readonly stop: number;
  /** Where something varies in time: the time up to that at which its steps land next. */
  readonly knot?: number;
  /** Where the device chooses the steps: about how long the next will be. */
  readonly next?: number;
  /** Where the host chooses the steps: what it knows for the next. */
  readonly control?: StepControl;
}

export const landingOf = ({ knot, stop }: Position): number => knot ?? stop;

/** Where a member begins a round, and why it cannot go on, if it cannot. */
export interface Departure {
  readonly position: Position;
  readonly failure?: string;
}

/** What the stepper sees of a member. */
export interface Stepped {
  readonly setup: Setup;
  readonly engine: Backend;
  readonly position: Position;
  readonly finished: boolean;
  readonly guess?: Trial['guess'];
}

export interface MeasuredStep {
  readonly measured: Measurement;
  readonly position: Position;
  /** A step that was queued past a stop repeats the position before it. */
  readonly repeats: boolean;
}

/** What a round did to one member. */
export interface Round extends Pick<Reading, 'failed' | 'failedHere'> {
  readonly position: Position;
  readonly rows: readonly MeasuredStep[];
  /** How many steps were queued, and how often those that the member took evaluated each term. */
  readonly queued: number;
  readonly evaluations: Evaluations;
  readonly solves?: Solves;
  readonly secondsPerStep: number;
  /** Why the host could not take the next step. */
  readonly failure?: string;
  /** What the monitors say of each step. */
  readonly lines: readonly { readonly step: number; readonly text: string }[];
}

export const NO_EVALUATIONS: Evaluations = { hyperbolic: 0, parabolic: 0, source: 0 };

export const atRest = (time: number): Moment => ({ time, fraction: 0, weight: 0 });

export abstract class Stepper<P extends Plan = Plan> {
  readonly lock = new Lock();
  protected all: readonly Stepped[] = [];
  private isReadyForOutput = false;
  protected readonly timing: Timing;
  /** By their zones, which members share if they differ only in their initial states. */
  private readonly forcings = new WeakMap<Setup['zones'], [Forcing?]>();
  private readonly levels = new Map<Stepped, Map<Feed, number>>();
  /** What the host supplies, as far as any kernel reads it. */
  private readonly hasUniforms: boolean;
  private readonly feeds: readonly Feed[];

  /** Launches through any member's engine act on all. */
  constructor(
    readonly plan: P,
    protected readonly engine: Backend,
  ) {
    const { space, separate } = plan;
    this.timing = space.setup.timing;
    this.hasUniforms = separate.includes(space.uniforms);
    this.feeds = space.feeds.filter(({ buffer }) => separate.includes(buffer));
  }

  /** Takes members whose initial states are on the device, in place of any before them, and measures them. */
  async start(members: readonly Stepped[]): Promise<Measurement[]> {
    [this.all, this.isReadyForOutput] = [members, false];
    this.levels.clear();
    this.engine.launch(this.plan.start);
    await this.record(members, (i) => members[i].position.time, false);
    return this.measure(members);
  }

  /** Measures the states of some members as they are. */
  async measure(members: readonly Stepped[]): Promise<Measurement[]> {
    const { plan } = this;
    await this.atRest([...(plan.poisson?.kernels ?? []), ...plan.recording]);
    plan.diagnostics.addRow(this.engine);
    return (await plan.diagnostics.collect(members.map(({ engine }) => engine))).map(({ rows }) => rows[0]);
  }

  /** Under a CFL number: the rate that limits a member's next step, and then the greatest of each of `STEP_LIMITS`. */
  async stepRates(member: Stepped): Promise<Float64Array> {
    await this.atRest(this.plan.surveying);
    return this.surveyed(member);
  }

  /** Runs some actions on the states of all members, each at its time. */
  async atRest(actions: readonly Action[]): Promise<void> {
    this.setUniforms(this.all, (i) => atRest(this.all[i].position.time));
    await perform(this.engine, actions);
  }

  /** Finds what goes with the solutions, once for all members. */
  async prepareOutput(): Promise<void> {
    if (!this.isReadyForOutput) await perform(this.engine, this.plan.forOutput);
    this.isReadyForOutput = true;
  }

  /** Takes the members that are running at most `most` steps on, and none past a stop. It measures after those that are due. */
  abstract round(
    members: readonly Stepped[],
    most: number,
    isDue: (step: number) => boolean,
  ): Promise<Round[]>;

  /** Takes the states at some times into the averages, and if a row is to follow, measures their history. */
  protected async record(
    members: readonly Stepped[],
    timeOf: (i: number) => number,
    hasRow: boolean,
  ): Promise<void> {
    const actions = [...this.plan.averaging, ...(hasRow ? this.plan.recording : [])];
    if (actions.length === 0) return;
    this.setUniforms(members, (i) => atRest(timeOf(i)));
    await perform(this.engine, actions);
  }

  /** The greatest rates that the last survey has found, on any rank. */
  protected async surveyed({ engine, setup }: Stepped): Promise<Float64Array> {
    const { buffer, components } = (this.plan.survey as RateSurvey).greatest;
    const rates = (await engine.read(buffer, 0, components)).map((rate) =>
      Number.isNaN(rate) ? Infinity : rate,
    );
    return setup.split.comm.allreduce(rates, 'max');
  }

  /** Ends a round that began at some moment, and has queued so many steps. */
  protected async collect(
    members: readonly Stepped[],
    began: number,
    queued: number,
  ): Promise<{ readings: Reading[]; secondsPerStep: number }> {
    const { diagnostics, space } = this.plan;
    const readings = await diagnostics.collect(members.map(({ engine }) => engine));
    return {
      readings,
      secondsPerStep: greatest(space.setup.split.comm, (performance.now() - began) / 1000 / queued),
    };
  }

  /** Begins a round. It gives the members the next stop, once all have reached the last one, and each its next knot. */
  protected begin(members: readonly Stepped[]): Departure[] {
    const { timing, plan } = this;
    this.isReadyForOutput = false;
    if ('dt' in timing) return members.map(({ position }) => ({ position }));
    const stop = Math.min(...members.map(({ position }) => stopAhead(timing, position)));
    return members.map(({ position, engine, setup }) => {
      const forcing = cached(this.forcings, setup.zones, () => [Forcing.of(plan.space, setup)])[0];
      const isAimed = position.stop === stop && (!forcing || position.time < (position.knot ?? -Infinity));
      if (isAimed || stopAhead(timing, position) !== stop) return { position };
      const knot = forcing?.knotAfter(position.time, stop);
      if (typeof knot === 'string') {
        plan.controller?.aim(engine, position.time, position.time);
        return { position: { ...position, knot: position.time }, failure: knot };
      }
      plan.controller?.aim(engine, position.time, knot ?? stop);
      return { position: { ...position, stop, knot } };
    });
  }

  protected setUniforms(members: readonly Stepped[], momentOf: (i: number) => Moment): void {
    const { space } = this.plan;
    if (this.hasUniforms) {
      const given = new Map(
        members.map((member, i) => [member, space.uniformsAt(momentOf(i), member.setup)]),
      );
      this.engine.write(
        space.uniforms,
        0,
        this.all.flatMap((member) => given.get(member) ?? Array(space.uniforms.length).fill(0)),
      );
    }
    for (const feed of this.feeds) {
      for (const [i, member] of members.entries()) {
        const [levels, level] = [
          cached(this.levels, member, () => new Map()),
          feed.levelAt(momentOf(i).time, member.setup),
        ];
        if (levels.get(feed) !== level)
          member.engine.write(feed.buffer, 0, feed.entriesOf(level, member.setup));
        levels.set(feed, level);
      }
    }
  }
}
