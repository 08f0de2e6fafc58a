/** Long implicit steps damp even what should grow. So steps follow any growth that the estimate of their error cannot see. */

import { jacobianColumns } from '../../compiler/derivative.js';
import type { Scalar } from '../../compiler/graph.js';
import type { KernelBuilder, State } from '../../kernels/builder.js';
import type { Field } from '../../kernels/field.js';
import { cellSources } from '../../schemes/sources.js';
import type { AdditiveScheme } from '../../spec/time/additive-scheme.js';
import type { Matrix } from '../time/jacobians.js';
import { radiusOf } from '../time/jacobians.js';

/** The most e-foldings in a step, as for an explicit source. */
export const STEP_GROWTH = 1 / 4;
/** Growth is measured over this many steps, which sets its mode well apart from modes that keep their size. */
const STEPS = 2;

export const followsGrowth = ({ adaptivity, tolerances, implicit }: AdditiveScheme): boolean =>
  Boolean(adaptivity) && tolerances.kind === 'own' && implicit.includes('cell');

/** The Jacobian and the value of the sources that can make a point of a state grow. */
function sourceAt(kernel: KernelBuilder, state: Field): [Matrix, State] {
  const cell = kernel.cell(state);
  const { space } = kernel;
  // Where the model has sound, its source is buoyancy, which makes nothing grow within a point.
  const users = space.has('source') ? [kernel.call('source', cell)] : [];
  const source = kernel.total(space.setup.physics.soundShaders ? users : cellSources(kernel, cell));
  return [jacobianColumns(kernel.graph, source, cell.u), source];
}

/** The e-foldings in the current step, at a point of a state. */
export function hiddenGrowth(kernel: KernelBuilder, state: Field, scales: Field): Scalar {
  const [jacobian, source] = sourceAt(kernel, state);
  const span = kernel.step(STEPS);
  const growth = kernel.call<Scalar>('hidden_growth', jacobian, source, kernel.read(scales), span);
  return kernel.apply('mul', 1 / STEPS, growth);
}

/** Whether a point of a state rests next to an unstable equilibrium, where any error would grow. */
export function isPoised(kernel: KernelBuilder, state: Field, scales: Field): Scalar {
  const [jacobian, source] = sourceAt(kernel, state);
  const radius = radiusOf(kernel, jacobian);
  return kernel.call('is_poised', jacobian, radius, source, kernel.read(scales), kernel.step());
}
