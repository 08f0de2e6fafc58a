/** All kernels of a run: for its steps, and to start, measure and write it. */

import { buffersOf, type Target } from '../backends/backend.js';
import type { Schedule } from '../compiler/instructions.js';
import type { Buffer } from '../compiler/memory.js';
import { usesOf } from '../compiler/uses.js';
import { CaseError } from '../errors.js';
import { type Action, concurrentSets, isKernel } from '../kernels/actions.js';
import { KernelBuilder } from '../kernels/builder.js';
import type { ReadShader } from '../kernels/compose.js';
import type { Field } from '../kernels/field.js';
import { Workspace } from '../kernels/workspace.js';
import { withoutRounding } from '../schemes/positivity.js';
import type { Setup } from '../setup/setup.js';
import { DiagnosticsBuffer } from './diagnostics/buffer.js';
import { Outflow } from './diagnostics/conservation.js';
import { Discretisation } from './discretisation.js';
import { type Fronts, frontsOf } from './fronts.js';
import { averagesOf } from './recording/averages.js';
import { historyOf } from './recording/history.js';
import { type Snapshot, snapshotOf } from './snapshot.js';
import { type Step, stepOf } from './step.js';

export interface Plan extends Step, Pick<Discretisation, 'needsHost'> {
  readonly space: Workspace;
  /** The state before the last step. */
  readonly previous: Field;
  readonly diagnostics: DiagnosticsBuffer;
  /** Runs once, on the initial state. */
  readonly start: readonly Schedule[];
  readonly fronts?: Fronts;
  /** What follows each step, and what comes before each row of measurements. Both need the time of the state. */
  readonly afterStep: readonly Action[];
  readonly recording: readonly Action[];
  /** Finds the electric field of the state, for a row that no step has come before. */
  readonly poisson: readonly Action[];
  readonly snapshot: Snapshot;
  /** Every kernel, once. */
  readonly kernels: readonly Schedule[];
  /** The buffers of which each member of a batch has its own. */
  readonly separate: readonly Buffer[];
}

/** The samples have one structure, and show which numbers differ between the members of a batch. */
export function planStep(samples: readonly Setup[], target: Target, readShader: ReadShader): Plan {
  const [setup] = samples;
  const { nvars, spec } = setup;
  const space = new Workspace(samples, target, readShader);
  const discretisation = new Discretisation(space);
  const previous = space.field('previous state', nvars);
  const outflow = spec.measurements.conservation ? new Outflow(space) : undefined;
  const history = historyOf(space, discretisation);
  const averages = averagesOf(space, discretisation);
  const step = stepOf(space, discretisation, previous, outflow);
  const diagnostics = new DiagnosticsBuffer(
    space,
    step.status,
    previous,
    samples.length > 1,
    outflow,
    history,
  );
  if (spec.steady && (step.readsTime || discretisation.needsHost))
    throw new CaseError(
      spec.paths.steady,
      'this case depends on the time, so a state that rests now may not stay so. Leave steady out.',
    );

  const found = frontsOf(space, discretisation, step.spare);
  const [afterStep, recording, searching] = [
    [...discretisation.renewal(), ...(averages?.actions ?? [])],
    history?.actions ?? [],
    found?.actions ?? [],
  ].map(step.timed);
  const snapshot = snapshotOf(space, discretisation, step, averages);
  const poisson = discretisation.poissonOf(space.state)?.kernels ?? [];
  const first = new KernelBuilder(space, 'initial state');
  first.write(space.state, withoutRounding(first, first.read(space.state)));
  const start = first.finish();

  const measuring = [poisson, diagnostics.measuring, diagnostics.reset, afterStep, recording, searching];
  const actions = [start, step.actions, ...measuring, snapshot.actions].flat();
  const kernels = [...new Set(actions.filter(isKernel))];
  const written = kernels.flatMap(usesOf).flatMap(({ access, written }) => (written ? access.buffer : []));
  const filled = [space.uniforms, ...space.feeds.map(({ buffer }) => buffer), ...space.tables.separate];
  const own = new Set([...written, ...filled]);
  return {
    ...step,
    space,
    start,
    previous,
    poisson,
    diagnostics,
    needsHost: discretisation.needsHost,
    fronts: found && { ...found, actions: searching },
    afterStep,
    recording,
    snapshot,
    kernels,
    concurrent: [...step.concurrent, ...concurrentSets(actions)],
    separate: buffersOf(kernels).filter((buffer) => own.has(buffer)),
  };
}
