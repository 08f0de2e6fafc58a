/** All kernels of a run: those of its steps, and those that start, measure and write it. */
import { buffersOf, type Target } from '../backends/backend.js';
import type { Schedule } from '../compiler/instructions.js';
import type { Buffer } from '../compiler/memory.js';
import { usesOf } from '../compiler/uses.js';
import { CaseError } from '../errors.js';
import type { Setup } from '../setup/setup.js';
import { type AdditiveStepping, additiveStepping } from './additive-plan.js';
import type { Immersion } from './boundary/immersed.js';
import { outsideRenewal } from './boundary/outside.js';
import { Outflow } from './diagnostics/conservation.js';
import { type Divergence, divergenceOf } from './diagnostics/divergence.js';
import { Discretisation } from './discretisation.js';
import { type ExplicitStepping, explicitStepping } from './explicit-plan.js';
import { type Fronts, frontsOf } from './fronts.js';
import { type Action, isKernel } from './kernels/actions.js';
import { KernelBuilder } from './kernels/builder.js';
import { composeProgram, literalsOf, type ReadShader } from './kernels/compose.js';
import { Workspace } from './kernels/workspace.js';
import { Averages } from './recording/averages.js';
import { historyOf } from './recording/history.js';
import { withoutRounding } from './spatial/positivity.js';
import type { Foundation } from './stepping.js';

interface Surroundings extends Pick<Foundation, 'space' | 'previous' | 'poisson'> {
  /** Runs once, on the initial state. */
  readonly start: readonly Schedule[];
  readonly immersion?: Immersion;
  readonly divergence?: Divergence;
  readonly averages?: Averages;
  readonly fronts?: Fronts;
  /** What follows each step, and what comes before each row of measurements. Both need the time of the state. */
  readonly averaging: readonly Action[];
  readonly recording: readonly Action[];
  /** Finds what is written beside a solution. */
  readonly forOutput: readonly Action[];
  /** Every kernel, once. */
  readonly kernels: readonly Schedule[];
  /** The buffers of which each member of a batch has its own. */
  readonly separate: readonly Buffer[];
}

export type ExplicitPlan = Surroundings & ExplicitStepping;
export type AdditivePlan = Surroundings & AdditiveStepping;
export type Plan = ExplicitPlan | AdditivePlan;

/** The samples have one structure, and show which numbers differ between the members of a batch. */
export function planStep(samples: readonly Setup[], target: Target, readShader: ReadShader): Plan {
  const [setup] = samples;
  const { precision } = target;
  const { nvars, spec, quirks, additive } = setup;
  const space = new Workspace(
    samples,
    composeProgram(setup, precision, readShader),
    (one) => literalsOf(one, precision),
    target,
  );
  const renewal = outsideRenewal(space);
  const discretisation = new Discretisation(space);
  const { immersion } = discretisation;
  const poisson = discretisation.poissonOf(space.state);
  const previous = space.field('previous state', nvars);
  const outflow = spec.measurements.conservation ? new Outflow(space) : undefined;
  const history = historyOf(space, discretisation);
  const averages = setup.averages.length > 0 ? new Averages(space, discretisation) : undefined;
  const foundation = {
    space,
    discretisation,
    previous,
    poisson,
    outflow,
    history: history?.results,
    inBatch: samples.length > 1,
  };
  const stepping = additive ? additiveStepping(foundation, additive) : explicitStepping(foundation);
  if (spec.steady && (stepping.readsTime || space.needs.time))
    throw new CaseError(
      spec.paths.steady,
      'this case depends on the time, so a state that rests now may not stay so. Leave steady out.',
    );

  const settingGhosts = (): Action[] => [
    ...discretisation.boundariesOf(space.state).zones,
    ...discretisation.halos(space.state).around(),
  ];
  const found = frontsOf(space, discretisation, stepping.spare);
  const [averaging, recording, searching] = [
    [...renewal(settingGhosts), ...(averages?.actions ?? [])],
    history?.actions ?? [],
    found?.actions ?? [],
  ].map((actions): Action[] => [
    ...(space.readsTime(actions) ? (stepping.controller?.setStageTime ?? []) : []),
    ...actions,
  ]);
  const divergence = divergenceOf(space, stepping.spare);
  const ghosts = divergence ? settingGhosts() : [];
  // HyPar writes the field of the last stage.
  const forOutput = [
    quirks.electricField ? [] : (poisson?.kernels ?? []),
    poisson?.potentialKernels ?? [],
    immersion?.surfaceKernels ?? [],
    ghosts,
    divergence?.kernels ?? [],
  ].flat();
  const first = new KernelBuilder(space, 'initial state');
  first.write(space.state, withoutRounding(first, first.read(space.state)));
  const start = first.finish();

  const actions = [
    start,
    stepping.actions,
    poisson?.kernels ?? [],
    stepping.diagnostics.kernels,
    averaging,
    recording,
    searching,
    forOutput,
  ].flat();
  const kernels = new Set(actions.filter(isKernel));
  const written = new Set(
    [...kernels].flatMap(usesOf).flatMap(({ access, written }) => (written ? access.buffer : [])),
  );
  const filled = [
    space.uniforms,
    ...space.feeds.map(({ buffer }) => buffer),
    ...space.tables.separate,
    ...stepping.filled,
  ];
  return {
    ...stepping,
    space,
    start,
    previous,
    poisson,
    immersion,
    divergence,
    averages,
    fronts: found && { ...found, actions: searching },
    averaging,
    recording,
    forOutput,
    kernels: [...kernels],
    concurrent: stepping.concurrent.filter((set) => set.every((kernel) => kernels.has(kernel))),
    separate: buffersOf([...kernels]).filter((buffer) => written.has(buffer) || filled.includes(buffer)),
  };
}
