/** Cases of one structure that are loaded on a back end together, and advance in the same launches. */
import type { Report } from '../api.js';
import type { Backend, Device } from '../backends/backend.js';
import { loadCopies } from '../backends/copies.js';
import { ShocklineError } from '../errors.js';
import type { Setup } from '../setup/setup.js';
import { perform } from '../solver/kernels/actions.js';
import type { ReadShader } from '../solver/kernels/compose.js';
import { type Plan, planStep } from '../solver/plan.js';
import { Stepper } from '../solver/stepper.js';
import { Solver } from './solver.js';

/** For tuning, a run with a CFL number is taken to last this many steps for each point across the grid. */
const STEPS_PER_POINT = 2;

export class Batch {
  members: readonly Solver[] = [];
  stepper!: Stepper;
  private status: 'idle' | 'busy' | 'disposed' = 'idle';
  private isReadyForOutput = false;

  private constructor(
    readonly plan: Plan,
    private readonly engines: readonly Backend[],
  ) {}

  /** Builds the kernels, with room for some members. The samples show which numbers differ between them. */
  static async create(
    samples: readonly Setup[],
    room: number,
    device: Device,
    readShader: ReadShader,
  ): Promise<Batch> {
    const { timing, solver, grid } = samples[0];
    const plan = planStep(samples, device.precision, readShader);
    const steps =
      'dt' in timing ? solver.n_iter - solver.restart_iter : STEPS_PER_POINT * Math.max(...grid.size);
    return new Batch(
      plan,
      await loadCopies(device, plan.kernels, plan.separate, room, steps * plan.stages.length),
    );
  }

  get room(): number {
    return this.engines.length;
  }

  /** The members that have not failed. */
  get running(): Solver[] {
    return this.members.filter(({ failure }) => !failure);
  }

  /** Puts members at their start, in place of any before them. The tables must admit them. */
  async load(setups: readonly Setup[], warn: (message: string) => void): Promise<void> {
    if (this.members.length > 0) for (const buffer of this.plan.separate) this.engines[0].clear(buffer);
    this.members = setups.map((setup, i) => new Solver(setup, this, this.engines[i], warn));
    this.stepper = new Stepper(this.plan, this.members);
    this.isReadyForOutput = false;
    this.engines[0].launch(this.plan.start);
    for (const [i, start] of (await this.stepper.measure()).entries()) this.members[i].begin(start);
  }

  /** Takes one round of at most `most` steps, and none past a stop. It gives each member's reports on the steps that are due. */
  advance(most: number, isDue: (step: number) => boolean): Promise<Map<Solver, Report[]>> {
    return this.exclusively(async () => {
      const { running } = this;
      const began = performance.now();
      this.isReadyForOutput = false;
      const rounds = await this.stepper.round(running, most, isDue);
      const seconds = (performance.now() - began) / 1000 / running.length;
      const reports = new Map<Solver, Report[]>();
      for (const [i, member] of running.entries())
        reports.set(
          member,
          (await member.take(rounds[i], seconds)).filter(({ step }) => isDue(step)),
        );
      return reports;
    });
  }

  /** Looks for values that should be positive and are not. Under `positivity`, every stage has done so. */
  async inspect(): Promise<void> {
    const { space } = this.plan;
    if (space.setup.positivity || !space.defines('positive_values')) return;
    const found = await this.exclusively(() => this.stepper.measure());
    for (const [i, member] of this.members.entries()) member.inspect(found[i]);
  }

  /** Finds what goes with the solutions, once for all members. */
  async prepareOutput(): Promise<void> {
    if (!this.isReadyForOutput) await perform(this.engines[0], this.plan.forOutput);
    this.isReadyForOutput = true;
  }

  async exclusively<T>(action: () => Promise<T>): Promise<T> {
    if (this.status === 'disposed') throw new ShocklineError('this simulation has been disposed.');
    if (this.status === 'busy')
      throw new ShocklineError('this simulation is busy. Await each call before the next.');
    this.status = 'busy';
    try {
      return await action();
    } finally {
      if (this.status === 'busy') this.status = 'idle';
    }
  }

  dispose(): void {
    if (this.status !== 'disposed') this.engines[0].dispose();
    this.status = 'disposed';
  }
}
