/** A time step as lists of kernels, which a back end then replays. */
import type { Precision } from '../api.js';
import { buffersOf } from '../backends/backend.js';
import type { Setup } from '../case/setup.js';
import type { Schedule } from '../compiler/schedule.js';
import { boundaryKernels } from './boundaries.js';
import { Clock } from './clock.js';
import { composeProgram, type ReadShader } from './compose.js';
import { Outflow } from './conservation.js';
import { type Immersion, immerse } from './immersed.js';
import { type Integrator, integratorOf } from './integrator.js';
import { Journal } from './journal.js';
import { type Poisson, solvePoisson } from './poisson.js';
import { rateKernels } from './rates.js';
import { Workspace } from './workspace.js';

export interface Plan extends Integrator {
  readonly space: Workspace;
  /** Runs once for each stage, before its update. */
  readonly rates: readonly Schedule[];
  readonly journal: Journal;
  /** Where the device chooses the time step: its clock, and the kernels that choose. */
  readonly clock?: Clock;
  readonly choice: readonly Schedule[];
  readonly poisson?: Poisson;
  readonly immersion?: Immersion;
  /** Every kernel, once. */
  readonly kernels: readonly Schedule[];
}

export function planStep(setup: Setup, precision: Precision, readShader: ReadShader): Plan {
  const { physics, body, solver } = setup;
  const space = new Workspace(setup, composeProgram(setup, precision, readShader));
  const poisson = physics.electric?.selfConsistent ? solvePoisson(space, physics.electric.member) : undefined;
  const immersion = body && physics.immersed && immerse(space, body, physics.immersed);
  const previous = space.field('previous state', setup.nvars);
  const outflow = solver.conservation_check ? new Outflow(space) : undefined;
  const clock = 'cfl' in setup.timing ? new Clock(space, setup.timing) : undefined;
  const journal = new Journal(space, previous, outflow, clock);

  const walls = [...boundaryKernels(space), ...(immersion?.kernels ?? [])];
  const timed = (kernels: readonly Schedule[]): Schedule[] => [
    ...(clock && buffersOf(kernels).includes(space.stageTime.buffer) ? clock.tell : []),
    ...kernels,
  ];
  const choice = clock ? timed([...(poisson?.kernels ?? []), ...clock.choose]) : [];
  const rates = timed([
    ...walls,
    ...(poisson?.kernels ?? []),
    ...rateKernels(space, outflow, immersion?.mask),
  ]);
  // HyPar sets the wall of a body once more before a step. Its Euler step then goes on in the same array.
  const integrator = integratorOf(
    space,
    setup.tableau,
    previous,
    journal,
    Boolean(immersion) && solver.time_scheme !== 'euler',
  );
  const opening = [...(immersion ? walls : []), ...integrator.opening];

  const updates = integrator.stages.map((stage) => stage.update);
  const forOutput = [poisson?.potentialKernels ?? [], immersion?.surface?.kernels ?? []];
  const kernels = [
    ...new Set([choice, opening, rates, ...updates, journal.tick, journal.measure, ...forOutput].flat()),
  ];
  return { ...integrator, space, clock, choice, opening, rates, journal, poisson, immersion, kernels };
}
