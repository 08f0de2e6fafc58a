/** The value at the current point of anything that a history or an average can name. */
import type { Scalar } from '../../compiler/graph.js';
import { ownName } from '../../compiler/program.js';
import type { Quantity } from '../../setup/recording.js';
import type { KernelBuilder, State } from '../kernels/builder.js';
import { gradientOf } from '../spatial/pointwise.js';

/** The formulas that take the gradient of the velocity. */
const OF_GRADIENT = ['vorticity', 'enstrophy'];

/** Whether a quantity needs the points around the current one. */
export function looksAround({ space }: Pick<KernelBuilder, 'space'>, { kind, name }: Quantity): boolean {
  if (kind === 'own') return (space.program.functions.get(ownName(name))?.parameters.length ?? 0) > 1;
  return kind === 'force' || (kind === 'formula' && OF_GRADIENT.includes(name));
}

/** `force` is the point's force on the body, for a unit of its volume. */
export function measured(kernel: KernelBuilder, quantity: Quantity, force: State = []): Scalar {
  const { space } = kernel;
  const cell = kernel.cell();
  const velocityOf = (u: State): State => kernel.call('measured_velocity', u);
  const gradient = (of: (u: State) => State): State[] =>
    looksAround(kernel, quantity)
      ? gradientOf(kernel, (offset) => of(kernel.readAt(space.state, offset)))
      : space.grid.axes.map(() => kernel.zeros());
  switch (quantity.kind) {
    case 'variable':
      return cell.u[quantity.part];
    case 'velocity':
      return velocityOf(cell.u)[1 + quantity.part];
    case 'concentration':
      return kernel.call('concentration', cell.u, quantity.part);
    case 'force':
      return force[quantity.part];
    case 'formula':
      return kernel.call(`measured_${quantity.name}`, cell, gradient(velocityOf));
    case 'own':
      return kernel.call(
        ownName(quantity.name),
        cell,
        ...(looksAround(kernel, quantity) ? [gradient((u) => u)] : []),
      );
  }
}
