/** The value at the current point of anything that a history or an average can name. */

import type { Scalar } from '../../compiler/graph.js';
import { ownName } from '../../compiler/program.js';
import type { KernelBuilder, State } from '../../kernels/builder.js';
import type { Workspace } from '../../kernels/workspace.js';
import { formulaOf } from '../../physics/fluids/measures.js';
import { gradientOf } from '../../schemes/pointwise.js';
import type { Quantity } from '../../setup/recording.js';

/** Whether a quantity needs the points around the current one. */
export function looksAround(space: Workspace, { kind, name, needs }: Quantity): boolean {
  if (kind === 'own') return (space.program.functions.get(ownName(name))?.parameters.length ?? 0) > 1;
  return kind === 'force' || needs === 'gradient';
}

/** `force` is the point's force on the body, for a unit of its volume. */
export function measured(kernel: KernelBuilder, quantity: Quantity, force: State = []): Scalar {
  const cell = kernel.cell();
  const velocityOf = (u: State): State => kernel.call('measured_velocity', u);
  const gradient = (of: (u: State) => State): State[][] =>
    looksAround(kernel.space, quantity)
      ? [gradientOf(kernel, (offset) => of(kernel.readAt(kernel.space.state, offset)))]
      : [];
  switch (quantity.kind) {
    case 'variable':
      return cell.u[quantity.part];
    case 'force':
      return force[quantity.part];
    case 'own':
      return kernel.call(ownName(quantity.name), cell, ...gradient((u) => u));
    case 'measure':
      return quantity.variable === undefined
        ? kernel.call(formulaOf(quantity), cell, ...gradient(velocityOf))
        : kernel.call(formulaOf(quantity), cell.u, quantity.variable);
  }
}
