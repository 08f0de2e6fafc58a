/** Combines the solutions of sparse grids into the solution on the full grid, and writes it. The first rank does both. */

import type { Callback, Result, Run, Solution } from '../../api.js';
import { valuesIn } from '../../mesh/grid-array.js';
import type { Communicator } from '../../parallel/communicator.js';
import { gatherAtRoot, type RankArray } from '../../parallel/gather.js';
import type { JobResults } from '../../results/job-results.js';
import { relativeNorms } from '../../solver/diagnostics/norms.js';
import type { Job } from '../job.js';
import type { Solver } from '../solver.js';

export class SparseGridCombination implements Callback<Solver> {
  /** The latest combination, with its errors. */
  solution?: Solution & Pick<Result, 'errors'>;
  private parts: Record<string, RankArray> = {};

  constructor(
    private readonly comm: Communicator,
    private readonly sparse: NonNullable<Job['sparse']>,
    private readonly results: JobResults,
  ) {}

  onOutput({ values }: Solution, { number, setup }: Solver): void {
    this.parts[number] = { size: setup.grid.size, box: setup.split.own, values };
  }

  async onPause({ members: [{ step, time }] }: Run<Solver>): Promise<void> {
    const { grids, full } = this.sparse;
    const { grid, nvars, exact, physics } = full.setup;
    const { parts } = this;
    this.parts = {};
    await gatherAtRoot(this.comm, parts, async (found) => {
      // No output is due, or a component has failed.
      if (Object.keys(found).length < grids.components.length) return;
      const values = grids.combined((number) => valuesIn(found[number], grids.components[number].size));
      const errors = exact && relativeNorms(full.setup, (i) => values[i] - exact[i], exact);
      const { variables } = physics;
      this.solution = { grid: grid.coordinates, nvars, values, step, time, variables, fields: {}, errors };
      await this.results.combined?.write(this.solution);
    });
  }
}
