/** The right-hand side of a model that gives it in terms of the state's first and second derivatives. */
import { times } from '../arrays.js';
import { CaseError } from '../errors.js';
import type { KernelBuilder, Offset, State } from '../kernels/builder.js';
import { remapped } from '../kernels/field.js';
import { NEIGHBOURS } from './derivatives.js';

/** Gives a value at a point near the current one. */
type Sampler = (offset: Offset) => State;

/** The `Neighbourhood` of each component along an axis, with zeros where the scheme does not reach. */
function differences(kernel: KernelBuilder, sample: Sampler, offset: Offset, axis: number): State[] {
  const reach = kernel.setup.parabolic.order / 2;
  const points = times(2 * reach + 1, (k) => sample(offset.with(axis, offset[axis] + k - reach)));
  const padding = times(NEIGHBOURS / 2 - reach, () => kernel.zeros());
  const inner = points.slice(1).map((next, k) => kernel.call('minus', next, points[k]));
  return points[0].map((_, i) => [...padding, ...inner, ...padding].map((d) => d[i]));
}

const slopeOf =
  (kernel: KernelBuilder, sample: Sampler, axis: number): Sampler =>
  (offset) =>
    kernel.scaled(
      kernel.inverseSpacing(axis),
      kernel.each('central_derivative', differences(kernel, sample, offset, axis)),
    );

/** By central differences, at the order of the parabolic scheme. */
export const gradientOf = (kernel: KernelBuilder, sample: Sampler): State[] =>
  kernel.space.grid.axes.map((axis) => slopeOf(kernel, sample, axis)(kernel.space.grid.interior.start));

/** The arguments of `rate` that follow the cell. */
export function derivativesOf(kernel: KernelBuilder): [first: State[], second: State[][]] {
  const { state, grid, metrics, setup } = kernel.space;
  if (setup.parabolic.kind !== 'central') {
    const problem = `model ${setup.spec.model} needs central derivatives. Set ${setup.spec.words.parabolicScheme} to 2, 4 or 6.`;
    throw new CaseError(setup.spec.paths.parabolicScheme, problem);
  }
  const here = grid.interior.start;
  const stateAt: Sampler = (offset) => kernel.readAt(state, offset);

  function curvature(axis: number): State {
    const [below, above] = [-1, 0].map((face) => {
      const around = differences(kernel, stateAt, here, axis).map((d) => d.slice(2 + face, 7 + face));
      const gradient = kernel.each('central_gradient', around);
      return kernel.scaled(kernel.read(remapped(metrics[axis], axis, face))[3], gradient);
    });
    return kernel.call('face_difference', below, above, kernel.inverseSpacing(axis));
  }

  const first = grid.axes.map((axis) => slopeOf(kernel, stateAt, axis));
  const second = grid.axes.map((a) =>
    grid.axes.map((b) =>
      a === b ? curvature(a) : slopeOf(kernel, first[Math.max(a, b)], Math.min(a, b))(here),
    ),
  );
  return [first.map((sample) => sample(here)), second];
}

export const pointwiseRhs = (kernel: KernelBuilder): State =>
  kernel.call('rate', kernel.cell(), ...derivativesOf(kernel));
