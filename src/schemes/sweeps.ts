/** The right-hand side: one sweep along each axis adds up all terms along it. */

import type { Schedule } from '../compiler/instructions.js';
import { shifted } from '../compiler/values.js';
import { CaseError } from '../errors.js';
import type { Action } from '../kernels/actions.js';
import { isZero, KernelBuilder } from '../kernels/builder.js';
import type { Field } from '../kernels/field.js';
import type { Workspace } from '../kernels/workspace.js';
import { type Part, TERM_OF, TERMS, type TermName, WHOLE } from '../spec/time/parts.js';
import { neighbourhoods } from './derivatives.js';
import { diffusionTerm } from './diffusion.js';
import { divergenceOf } from './divergence.js';
import type { ParabolicTerm } from './faces.js';
import { hyperbolicTerms } from './hyperbolic.js';
import { pointwiseRhs } from './pointwise.js';
import { cellSources, spongeKernels } from './sources.js';
import { staggeredKernels } from './staggered.js';
import { viscousTerm } from './viscous.js';

/** Whether the equations have each part. */
function partsOf(space: Workspace): Record<Part, boolean> {
  const { physics, spec } = space.setup;
  const hasSound = physics.soundShaders !== undefined;
  return {
    flux: space.has('flux'),
    sound: hasSound,
    slow: hasSound,
    parabolic: space.has('viscous_flux', 'diffused', 'laplacian_of') || spec.space.dissipation !== undefined,
    balanced: physics.balance === 'potentials' || physics.balance === 'hydrostatic',
    cell: space.has('source', 'model_source'),
    other: space.has('rate'),
  };
}

/** Sponges belong to the part `other`. */
export const hasPart = (space: Workspace, part: Part): boolean =>
  partsOf(space)[part] || (part === 'other' && space.setup.zones.some(({ type }) => type === 'sponge'));

/** The terms that count as evaluated with some parts. As in HyPar, sponges count as none. */
export const termsIn = (space: Workspace, parts: readonly Part[]): TermName[] =>
  TERMS.filter((term) => parts.some((part) => TERM_OF[part] === term && partsOf(space)[part]));

export interface Outputs {
  readonly output: Field;
  /** For each axis: where to put the hyperbolic flux through the low face of the grid, and through the high one. */
  readonly boundaryFlux?: readonly (readonly Field[])[];
  /** The axes in the order of their sweeps. The default is the grid's. */
  readonly order?: readonly number[];
}

const KREISS_OLIGER: ParabolicTerm = {
  kernels: [],
  along(kernel) {
    const dissipation = kernel.each('kreiss_oliger', neighbourhoods(kernel, kernel.cell().u));
    return kernel.scaled(kernel.inverseSpacing(), dissipation);
  },
};

function parabolicTerms(space: Workspace): ParabolicTerm[] {
  return [
    ...(space.has('viscous_flux') ? [viscousTerm(space)] : []),
    ...(space.has('diffused', 'laplacian_of') ? [diffusionTerm(space)] : []),
    ...(space.setup.spec.space.dissipation ? [KREISS_OLIGER] : []),
  ];
}

function checkStaggered(space: Workspace, terms: readonly ParabolicTerm[]): void {
  const probes = space.grid.axes.map((axis) => new KernelBuilder(space, 'probe', space.own, axis));
  const hasMore = terms.some(
    (term) => term.onFaces || probes.some((probe) => !term.along(probe).every(isZero)),
  );
  if (!hasMore && space.has('flux') && !space.has('rate')) return;
  const problem =
    'fd2 needs a flux, and takes no diffusion or dissipation. Choose sd2, which takes all terms.';
  throw new CaseError(space.setup.spec.paths.scheme, problem);
}

/**
 * The kernels that turn `space.state`, with its ghost points, into the sum of some parts. Only sources act where `mask` is 0.
 * `beforeSweeps` has what must come before the sweep along each axis.
 */
export function sweepKernels(
  space: Workspace,
  parts: readonly Part[],
  { output, boundaryFlux, order = space.grid.axes }: Outputs,
  mask: Field | undefined,
  beforeSweeps: readonly (readonly Action[])[] = [],
): { actions: Action[]; afterStage: Schedule[] } {
  const has = (part: Part): boolean => parts.includes(part) && hasPart(space, part);
  const withFlux = has('flux') || has('sound') || has('slow');
  const parabolic = has('parabolic') ? parabolicTerms(space) : [];
  const sponges = has('other') ? spongeKernels(space, output) : [];
  if (space.setup.fluxKind === 'staggered') {
    if (parts.length < WHOLE.length) throw new Error('a staggered step has no terms to choose from');
    checkStaggered(space, parabolic);
    return { actions: [...staggeredKernels(space, output), ...sponges], afterStage: [] };
  }

  const sweeps = order.flatMap((axis, turn) => {
    const kernel = new KernelBuilder(space, `sweep along axis ${axis}`, space.own, axis);
    const viscous = parabolic.find((term) => term.onFaces)?.onFaces?.(kernel);
    const faces = withFlux || has('balanced') ? hyperbolicTerms(kernel, parts, viscous) : undefined;
    const hyperbolic = withFlux ? faces : undefined;
    const transport = kernel.total([
      hyperbolic?.fluxDifference ?? (viscous ? divergenceOf(kernel, viscous.high) : kernel.zeros()),
      ...parabolic.map((term) => term.along(kernel)),
    ]);
    if (hyperbolic && boundaryFlux) {
      const [low, high] = boundaryFlux[axis];
      kernel.write(low, shifted(hyperbolic.flux.right, -1), { when: kernel.isAt(0) });
      kernel.write(high, hyperbolic.flux.left, { when: kernel.isAt(space.grid.size[axis] - 1) });
    }
    const [fluid] = kernel.read(mask ?? [1]);
    const summands = [kernel.scaled(fluid, transport)];
    if (parts.includes('balanced') && faces)
      summands.push(kernel.scaled(space.setup.quirks.gravityInBody ? 1 : fluid, faces.balancedSource));
    if (turn > 0) summands.push(kernel.read(output));
    // The first axis takes the terms that belong to none.
    if (axis === 0) {
      if (has('cell')) summands.push(...cellSources(kernel, kernel.cell()));
      if (has('other') && space.has('rate')) summands.push(pointwiseRhs(kernel));
    }
    kernel.write(output, kernel.total(summands));
    return [...(beforeSweeps[axis] ?? []), ...kernel.finishAll()];
  });
  return {
    actions: [...parabolic.flatMap((term) => term.kernels), ...sweeps, ...sponges],
    afterStage: parabolic.flatMap((term) => term.afterStage ?? []),
  };
}
