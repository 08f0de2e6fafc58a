/** div B of a plasma, by central differences. */
import type { Scalar } from '../compiler/graph.js';
import type { Schedule } from '../compiler/schedule.js';
import { shifted } from '../compiler/values.js';
import { acrossFaces } from './faces.js';
import { componentsOf, type Field } from './field.js';
import { Pass } from './pass.js';
import type { Workspace } from './workspace.js';

export interface Divergence {
  readonly field: Field;
  /** They need the ghost points. */
  readonly kernels: readonly Schedule[];
}

export function divergenceOf(space: Workspace): Divergence | undefined {
  if (!space.defines('solenoidal')) return undefined;
  // No rate is kept between steps, so its memory is free.
  const field = componentsOf(space.rate, 0, 1);
  const kernels = space.grid.axes.flatMap((axis) => {
    const pass = new Pass(space, 'divergence', space.own, axis);
    const { u } = pass.cell();
    const slope = pass.call<Scalar>(
      'solenoidal',
      acrossFaces(pass, pass.call('mean', u, shifted(u, 1))),
      axis,
    );
    pass.write(field, [axis > 0 ? pass.graph.apply('add', pass.read(field)[0], slope) : slope]);
    return pass.finish();
  });
  return { field, kernels };
}
