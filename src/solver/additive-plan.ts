/** A step whose length the host chooses, and which it leads through its stages and solves. */
import { CaseError } from '../errors.js';
import { type AdditiveScheme, isSplit } from '../spec/time/additive-scheme.js';
import { type Accuracy, accuracyOf } from './additive/accuracy.js';
import type { Context } from './additive/context.js';
import { dispersionCheck } from './additive/dispersion.js';
import type { Substep } from './additive/estimate.js';
import { Controls, type Totals } from './additive/lockstep.js';
import { Stages } from './additive/stages.js';
import { LONGEST_SPAN, superSteps } from './additive/super-steps.js';
import { variesInTime } from './boundary/zone-data.js';
import { cleaningOf } from './cleaning.js';
import { DiagnosticsBuffer } from './diagnostics/buffer.js';
import type { Action } from './kernels/actions.js';
import { copied, KernelBuilder } from './kernels/builder.js';
import { componentsOf, type Field } from './kernels/field.js';
import { hasPart } from './spatial/sweeps.js';
import type { Foundation, Stepping } from './stepping.js';
import { surveyRates } from './time/step-rate.js';

export interface AdditiveStepping extends Stepping {
  readonly scheme: AdditiveScheme;
  readonly accuracy: Accuracy;
  readonly controls: Controls;
  /** What comes before a step. It makes the state the result so far. */
  readonly beforeStep: readonly Action[];
  /** Part of that, where super-time-steps must look whether they suit the diffusion. */
  readonly dispersion?: Totals;
  readonly substeps: readonly Substep[];
  /** What follows each attempt, and one that some member must take again. A control tells which members those are. */
  readonly afterAttempt: readonly Action[];
  readonly undoing: readonly Action[];
  readonly isRejected: Field;
  /** Makes the result the state. */
  readonly acceptance: readonly Action[];
  /** The longest step, times the rate of the diffusion. */
  readonly diffusionSteps: number;
  readonly warnings: readonly string[];
}

/** Refuses a term that is named, but that the case lacks. */
function checkTerms({ space }: Context): void {
  const { terms: implicit, superSteps } = space.setup.additive ?? {};
  const refuse = (entry: 'implicit' | 'superSteps', term: string, remedy: string): never => {
    throw new CaseError(space.setup.spec.paths[entry], `this case has no ${term}. ${remedy}`);
  };
  const hasRate = space.defines('rate');
  const remedy = (usual: string): string =>
    hasRate ? 'What fn rate gives is implicit only with implicit set to all.' : usual;
  if (implicit?.includes('source') && !hasPart(space, 'cell'))
    refuse(
      'implicit',
      'source of a cell to take implicitly',
      remedy('Give it as fn source, or leave it out.'),
    );
  if ((implicit?.includes('diffusion') || superSteps) && !hasPart(space, 'parabolic'))
    refuse(superSteps ? 'superSteps' : 'implicit', 'diffusion', remedy('Leave it out.'));
}

export function additiveStepping(foundation: Foundation, scheme: AdditiveScheme): AdditiveStepping {
  const { space, discretisation, previous, outflow, poisson } = foundation;
  const { nvars, timing } = space.setup;
  const warnings: string[] = [];
  const [accuracy, controls] = [
    accuracyOf(space, scheme, (message) => warnings.push(message)),
    new Controls(space),
  ];
  const [result, stage] = ['result', 'stage'].map((name) => space.field(name, nvars));
  const context = { space, discretisation, scheme, accuracy, controls, result, stage };
  checkTerms(context);
  if (scheme.method.looksBack && scheme.adaptivity) space.keep('previous state', previous);

  // The diffusion takes half a step before the rest and half a step after it (Strang, 1968).
  const hasStages =
    !scheme.superSteps || [...scheme.explicit, ...scheme.implicit].some((part) => hasPart(space, part));
  const stages = hasStages ? new Stages(context, previous, outflow) : undefined;
  const share = hasStages ? 1 / 2 : 1;
  const diffusion = scheme.superSteps ? superSteps(context, share) : undefined;
  const substeps = [diffusion?.(0), stages, stages && diffusion?.(share)].filter((one) => one !== undefined);

  const spare = componentsOf(result, 0, 1);
  const survey = 'cfl' in timing || scheme.superSteps ? surveyRates(space, spare) : undefined;
  const { walls } = discretisation.boundariesOf(space.state);
  const diagnostics = new DiagnosticsBuffer(space, foundation);
  const cleaning = cleaningOf(space, diagnostics);
  const needsGhosts = isSplit(scheme) || survey?.needsGhosts || cleaning;
  const setting = needsGhosts
    ? [...walls, ...discretisation.halos(space.state).around()]
    : discretisation.immersion
      ? walls
      : [];
  const surveying = [...setting, ...(survey ? [...(poisson?.kernels ?? []), ...survey.kernels] : [])];
  const kernel = new KernelBuilder(space, 'acceptance');
  const when = diagnostics.running(kernel, 1);
  kernel.write(previous, kernel.read(space.state), { when });
  kernel.write(space.state, kernel.read(result), { when });
  diagnostics.watch(kernel, 1, kernel.read(result), when);
  const lastWalls = scheme.setsWallLast && discretisation.immersion ? walls : [];

  const isRejected = controls.slot();
  const undoing = new KernelBuilder(space, 'rejection');
  undoing.write(result, undoing.read(space.state), { when: undoing.isSet(isRejected) });
  const opening = copied(space, 'attempt', space.own, space.state, result);
  const dispersion = scheme.superSteps ? dispersionCheck(space) : undefined;
  const lists = {
    beforeStep: [
      ...surveying,
      ...(cleaning?.opening ?? []),
      ...(dispersion?.kernels ?? []),
      ...(stages?.beforeStep ?? []),
      ...opening,
    ],
    undoing: undoing.finish(),
    afterAttempt: outflow?.commit(isRejected) ?? [],
    acceptance: [...kernel.finish(), ...lastWalls, ...diagnostics.tick, ...(cleaning?.closing ?? [])],
  };
  const actions = [...Object.values(lists).flat(), ...substeps.flatMap((one) => one.actions)];
  return {
    ...lists,
    scheme,
    accuracy,
    controls,
    dispersion,
    substeps,
    isRejected,
    warnings,
    diffusionSteps: scheme.superSteps ? LONGEST_SPAN / share : Infinity,
    survey,
    surveying,
    diagnostics,
    spare,
    actions,
    readsTime: space.readsTime(actions) || space.setup.zones.some(variesInTime),
    filled: [controls.buffer],
    concurrent: space.concurrent,
  };
}
