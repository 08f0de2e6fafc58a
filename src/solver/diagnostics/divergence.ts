/** div B of a plasma, by central differences. */
import type { Scalar } from '../../compiler/graph.js';
import type { Schedule } from '../../compiler/instructions.js';
import { shifted } from '../../compiler/values.js';
import { KernelBuilder } from '../kernels/builder.js';
import type { Field } from '../kernels/field.js';
import type { Workspace } from '../kernels/workspace.js';
import { acrossFaces } from '../spatial/faces.js';

export interface Divergence {
  readonly field: Field;
  /** They need the ghost points. */
  readonly kernels: readonly Schedule[];
}

export function divergenceOf(space: Workspace, field: Field): Divergence | undefined {
  if (!space.defines('solenoidal')) return undefined;
  const kernels = space.grid.axes.flatMap((axis) => {
    const kernel = new KernelBuilder(space, 'divergence', space.own, axis);
    const { u } = kernel.cell();
    const slope = kernel.call<Scalar>(
      'solenoidal',
      acrossFaces(kernel, kernel.call('mean', u, shifted(u, 1))),
      axis,
    );
    kernel.write(field, [axis > 0 ? kernel.apply('add', kernel.read(field)[0], slope) : slope]);
    return kernel.finish();
  });
  return { field, kernels };
}
