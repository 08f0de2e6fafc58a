/** Runs samples in batches, and reads their quantities. */

import type { BackendInfo, Member, Solution } from '../../api.js';
import { cached, chunks, isSame, product, times } from '../../arrays.js';
import type { Platform } from '../../backends/choose.js';
import { type BatchSize, successiveBatchSize, usualBatchSize } from '../../driver/batching.js';
import { drive } from '../../driver/drive.js';
import { outcomeOf } from '../../driver/solver.js';
import { CaseError, quote } from '../../errors.js';
import { structureOf } from '../../kernels/compose.js';
import type { Derived } from '../../physics/fluids/measures.js';
import { readAll } from '../../physics/fluids/measures.js';
import type { Setup } from '../../setup/setup.js';
import { BatchLoader } from '../batches.js';
import type { UqOptions } from './api.js';
import type { Hierarchy, Sample } from './hierarchy.js';

/** So many samples show which numbers are random. They are the same for any batch size, and so are the kernels. */
const REPRESENTATIVES = 8;

/** Each quantity at one time. */
export interface Observation {
  readonly time: number;
  readonly values: ReadonlyMap<string, Float64Array>;
}

export interface Trial extends Sample {
  /** At each output, on the sample's grid, and above level 0, on the next coarser grid. */
  readonly runs: Observation[][];
  work: number;
  failure?: string;
}

export class Sampler {
  backend?: BackendInfo;
  private batchSize?: BatchSize;
  private readonly loaders = new Map<number, { loader: BatchLoader; structure: unknown }>();

  constructor(
    private readonly hierarchy: Hierarchy,
    private readonly options: UqOptions,
    private readonly platform: Platform,
  ) {}

  /** What a rank takes in a round. It does not depend on the device, so all ranks agree on it. */
  roundSizeAt(level: number): number {
    return this.options.batchSize ?? usualBatchSize(product(this.hierarchy.cellsAt(level)));
  }

  async run(samples: readonly Sample[]): Promise<Trial[]> {
    const trials = samples.map((sample): Trial => ({ ...sample, runs: [], work: 0 }));
    const grids = new Set(samples.flatMap(({ level }) => (level > 0 ? [level, level - 1] : [0])));
    for (const grid of [...grids].sort((a, b) => b - a)) {
      const due = trials.filter(({ level, failure }) => !failure && (level === grid || level === grid + 1));
      this.batchSize ??= await successiveBatchSize(this.hierarchy.central, this.options, this.platform);
      for (const batch of chunks(due, this.batchSize(product(this.hierarchy.cellsAt(grid)))))
        await this.runOn(grid, batch);
    }
    return trials;
  }

  dispose(): void {
    for (const { loader } of this.loaders.values()) loader.dispose();
  }

  private loaderOf(grid: number): { loader: BatchLoader; structure: unknown } {
    return cached(this.loaders, grid, () => {
      const drawn = times(REPRESENTATIVES, (index) =>
        this.hierarchy.caseOrFaultAt(grid, { level: grid, index }),
      );
      const setups = drawn.flatMap((one) => (one instanceof CaseError ? [] : one.setup));
      if (setups.length === 0) setups.push(this.hierarchy.caseAt(grid).setup);
      const structure = structureOf(setups[0]);
      for (const setup of setups) checkStructure(setup, structure);
      return { loader: new BatchLoader(setups, this.options, this.platform), structure };
    });
  }

  private async runOn(grid: number, trials: readonly Trial[]): Promise<void> {
    const { loader, structure } = this.loaderOf(grid);
    const members = trials.flatMap((trial) => {
      const made = this.hierarchy.memberAt(grid, trial);
      if (!(made instanceof CaseError)) return { made, trial, seen: [] as Observation[] };
      trial.failure = made.message;
      return [];
    });
    if (members.length === 0) return;
    for (const setup of new Set(members.map(({ made }) => made.setup))) checkStructure(setup, structure);
    const note = (solution: Solution, { number: i }: Pick<Member, 'number'>): void => {
      if (solution.step > 0) members[i].seen.push(this.observe(solution, members[i].made.readings));
    };
    const hasEarlier = this.hierarchy.plan.outputs > 1;
    const entries = members.map(({ made: { setup, initial } }, number) => ({ number, setup, initial }));
    const batch = await loader.load(entries);
    await drive([batch], hasEarlier ? [{ onOutput: note }] : []);
    this.backend = batch.backend;
    for (const [i, { result, error }] of batch.members.map(outcomeOf).entries()) {
      const { trial, seen, made } = members[i];
      if (result && !hasEarlier) note(result, { number: i });
      trial.runs.push(seen);
      trial.work += made.setup.grid.points * (result?.step ?? 0);
      trial.failure = error?.message ?? faultIn(seen);
    }
  }

  private observe(solution: Solution, readings: ReadonlyMap<string, Derived>): Observation {
    const { variables, functionals } = this.hierarchy.plan;
    const values = new Map(variables.map((name) => [name, readAll(solution, readings.get(name) as Derived)]));
    for (const [name, functional] of Object.entries(functionals))
      values.set(name, Float64Array.of(functional(solution)));
    return { time: solution.time, values };
  }
}

function checkStructure(setup: Setup, structure: unknown): void {
  if (isSame(structureOf(setup), structure)) return;
  const problem = 'the random ones change the grid, the times, the schemes or the terms of the case.';
  throw new CaseError(
    'parameters',
    `${problem} Let them change only its states, fields, physics and the numbers of its boundaries and WGSL.`,
  );
}

function faultIn(seen: readonly Observation[]): string | undefined {
  const [name] =
    seen.flatMap(({ values }) => [...values]).find(([, all]) => !all.every(Number.isFinite)) ?? [];
  return name && `the quantity ${quote(name)} is not finite.`;
}
