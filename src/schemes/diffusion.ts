/** The sum, over all pairs of axes, of the second derivatives of what a model's `diffused` and `laplacian_of` give. */
import { chunks } from '../arrays.js';
import { CaseError } from '../errors.js';
import { type Cell, isZero, KernelBuilder, type State } from '../kernels/builder.js';
import { hasOneSidedPairs } from '../kernels/compose.js';
import type { Workspace } from '../kernels/workspace.js';
import { CrossDerivatives, derivative, innerDerivative } from './derivatives.js';
import { divergenceOf } from './divergence.js';
import type { ParabolicTerm } from './faces.js';
import { staleAxes, staleGhosts } from './stale-ghosts.js';
import { FaceBuilder, type Row } from './tridiagonal.js';

/** What the second derivative along two axes is taken of. */
export function diffusedAt(kernel: KernelBuilder, cell: Cell, first: number, second: number): State {
  const { space } = kernel;
  return kernel.total([
    space.has('diffused') ? kernel.call('diffused', cell, first, second) : kernel.zeros(),
    space.has('laplacian_of') && first === second ? kernel.call('laplacian_of', cell) : kernel.zeros(),
  ]);
}

const diffused = (kernel: KernelBuilder, second: number = kernel.axis): State =>
  diffusedAt(kernel, kernel.cell(), kernel.axis, second);

/** Whether a quirk of HyPar's makes a stage depend on the stage before. */
export const remembersStages = (space: Workspace): boolean => staleAxes(space, diffused).length > 0;

const differencesOf = (kernel: KernelBuilder): State[] => kernel.differences(diffused(kernel), -2, 5);

/** The gradient on the face above the point, per unit of index. */
function faceGradient(kernel: KernelBuilder): State {
  const { space } = kernel;
  const { kind } = space.setup.parabolic;
  if (kind !== 'compact') return kernel.each(`${kind}_gradient`, differencesOf(kernel));
  const faces = new FaceBuilder(space, 'compact gradient', kernel.axis);
  const rows = differencesOf(faces).map((d) => faces.call<Row>('compact_gradient', d, faces.atEnd));
  return faces.solveFor(kernel, rows, 'gradients');
}

/** HyPar takes both factors of the spacing at the point itself, which is right only on an even grid. */
function secondDerivative(kernel: KernelBuilder): State {
  if (diffused(kernel).every(isZero)) return kernel.zeros();
  const { setup } = kernel.space;
  const asHyPar =
    setup.quirks.stretchedDiffusion || (setup.quirks.wideDiffusion && !setup.grid.isStretched(kernel.axis));
  // Two central derivatives do not damp the shortest wave, so they are taken only to match HyPar.
  const twoStage =
    asHyPar && setup.spec.space.parabolic.form === 'nonconservative-2stage' && !hasOneSidedPairs(setup);
  const inner = twoStage ? innerDerivative(kernel, diffused(kernel)) : faceGradient(kernel);
  const outer = (values: State): State =>
    twoStage
      ? kernel.scaled(kernel.inverseSpacing(), derivative(kernel, values, -1))
      : divergenceOf(kernel, values);
  if (asHyPar) return kernel.scaled(kernel.inverseSpacing(), outer(inner));
  return outer(kernel.scaled(kernel.inverseGap(), inner));
}

export function diffusionTerm(space: Workspace): ParabolicTerm {
  const { axes } = space.grid;
  const mixedParts = (kernel: KernelBuilder): State =>
    axes.flatMap((second) => (second === kernel.axis ? kernel.zeros() : diffused(kernel, second)));
  const wanted = axes.map((axis) =>
    mixedParts(new KernelBuilder(space, 'probe', space.own, axis)).map((value) => !isZero(value)),
  );
  if (space.shells && wanted.flat().includes(true))
    throw new CaseError(
      space.setup.spec.paths.symmetry,
      'symmetry does not go with mixed derivatives. Use fn laplacian_of.',
    );
  const across = new CrossDerivatives(space, 'mixed derivatives', mixedParts, wanted);
  const stale = staleGhosts(space, diffused);
  return {
    kernels: [...across.kernels, ...stale.kernels],
    afterStage: stale.afterStage,
    along(kernel) {
      const firsts = axes.map((first) => chunks(across.along(kernel, first), space.setup.nvars)[kernel.axis]);
      const mixed = derivative(kernel, kernel.total([...firsts, stale.along(kernel)]), -1);
      return kernel.call('combine', secondDerivative(kernel), kernel.inverseSpacing(), mixed);
    },
  };
}
