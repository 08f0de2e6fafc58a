/** The kernels of an additive step. Its substeps build the result in a field of its own, and the host accepts or rejects it. */

import { CaseError } from '../../errors.js';
import type { Action } from '../../kernels/actions.js';
import { copied, KernelBuilder } from '../../kernels/builder.js';
import type { Field } from '../../kernels/field.js';
import { hasPart } from '../../schemes/sweeps.js';
import type { Outflow } from '../diagnostics/conservation.js';
import type { Integrator } from '../time/integrator.js';
import type { StepStatus } from '../time/status.js';
import { accuracyOf } from './accuracy.js';
import type { Context, Substep } from './context.js';
import { type Unsuitability, unsuitabilityOf } from './dispersion.js';
import { stagesOf } from './stages.js';
import { LONGEST_SPAN, superSteps } from './super-steps.js';

export interface AdditiveIntegrator
  extends Pick<Integrator, 'opening' | 'restored'>,
    Pick<Context, 'scheme' | 'accuracy'> {
  readonly substeps: readonly Substep[];
  /** All that the host may run for an attempt. */
  readonly actions: readonly Action[];
  /** The uniform that marks the members whose attempts are rejected. */
  readonly isRejected: Field;
  /** Makes the result the state. */
  readonly acceptance: readonly Action[];
  /** For super-time-steps: the longest step times the rate of the diffusion, and a check that follows the survey. */
  readonly diffusionSteps: number;
  readonly unsuitability?: Unsuitability;
}

/** Refuses a term that is named, but that the case lacks. */
function checkTerms({ space, scheme: { terms, superSteps } }: Context): void {
  const { paths, words } = space.setup.spec;
  function refuse(path: string, term: string, usual: string): never {
    const remedy = space.has('rate')
      ? `What fn rate gives is implicit only with ${words.implicit} set to all.`
      : usual;
    throw new CaseError(path, `this case has no ${term}. ${remedy}`);
  }
  if (terms?.includes('source') && !hasPart(space, 'cell'))
    refuse(paths.implicit, 'source of a cell to take implicitly', 'Give it as fn source, or leave it out.');
  if ((terms?.includes('diffusion') || superSteps) && !hasPart(space, 'parabolic'))
    refuse(superSteps ? paths.superSteps : paths.implicit, 'diffusion', 'Leave it out.');
}

export function additiveIntegrator(
  given: Pick<Context, 'space' | 'discretisation' | 'scheme' | 'result'>,
  status: StepStatus,
  previous: Field,
  outflow?: Outflow,
): AdditiveIntegrator {
  const { space, discretisation, scheme, result } = given;
  const actions: Action[] = [];
  const context: Context = {
    ...given,
    accuracy: accuracyOf(space, scheme),
    stage: space.field('stage', space.setup.nvars),
    loaded(some) {
      actions.push(...some);
      return some;
    },
  };
  checkTerms(context);
  if (scheme.method.looksBack && scheme.adaptivity) space.keep('previous state', previous);

  // The diffusion takes half a step before the rest and half a step after it (Strang, 1968).
  const hasStages =
    !scheme.superSteps || [...scheme.explicit, ...scheme.implicit].some((part) => hasPart(space, part));
  const stages = hasStages ? stagesOf(context, previous, outflow) : undefined;
  const span = hasStages ? 1 / 2 : 1;
  const diffusion = scheme.superSteps ? superSteps(context, span) : undefined;

  const kernel = new KernelBuilder(space, 'acceptance');
  const when = status.running(kernel, 1);
  kernel.write(previous, kernel.read(space.state), { when });
  kernel.write(space.state, kernel.read(result), { when });
  status.watch(kernel, 1, kernel.read(result), when);
  const setsWall = scheme.setsWallLast && discretisation.immersion;
  const wall = setsWall ? discretisation.ghosts.set(space.state, 'star', { wall: true, halos: false }) : [];
  return {
    scheme,
    accuracy: context.accuracy,
    opening: [...(stages?.opening ?? []), ...copied(space, 'attempt', space.own, space.state, result)],
    substeps: [diffusion?.(0), stages?.take, stages && diffusion?.(span)].flatMap((one) => one ?? []),
    actions,
    isRejected: space.uniform(1),
    restored: [[result, space.state]],
    acceptance: [...kernel.finish(), ...wall],
    diffusionSteps: scheme.superSteps ? LONGEST_SPAN / span : Infinity,
    unsuitability: scheme.superSteps ? unsuitabilityOf(context) : undefined,
  };
}
