/** A time step as lists of kernels, which a back end then replays. */
import type { Precision } from '../backends/backend.js';
import type { Setup } from '../case/setup.js';
import type { Schedule } from '../compiler/schedule.js';
import { composeProgram, type ReadShader } from './compose.js';
import { Outflow } from './conservation.js';
import { type Stage, stagesOf } from './integrator.js';
import { Journal } from './journal.js';
import { rateKernels } from './rates.js';
import { Workspace } from './workspace.js';

export interface Plan {
  readonly space: Workspace;
  /** Runs once for each stage, before its update. */
  readonly rates: readonly Schedule[];
  readonly stages: readonly Stage[];
  readonly journal: Journal;
  /** Every kernel, once. */
  readonly kernels: readonly Schedule[];
}

export function planStep(setup: Setup, precision: Precision, readShader: ReadShader): Plan {
  const space = new Workspace(setup, composeProgram(setup, precision, readShader));
  const previous = space.field('previous state', setup.nvars);
  const outflow = setup.solver.conservation_check ? new Outflow(space) : undefined;
  const journal = new Journal(space, previous, outflow);
  const rates = rateKernels(space, outflow);
  const stages = stagesOf(space, setup.tableau, previous, journal);
  const kernels = [...rates, ...stages.flatMap((stage) => stage.update), ...journal.tick, ...journal.measure];
  return { space, rates, stages, journal, kernels };
}
