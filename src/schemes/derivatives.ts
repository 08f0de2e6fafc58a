import type { Schedule } from '../compiler/instructions.js';
import { KernelBuilder, type State } from '../kernels/builder.js';
import { hasOneSidedPairs } from '../kernels/compose.js';
import { componentsOf, type Field } from '../kernels/field.js';
import type { Workspace } from '../kernels/workspace.js';
import { type Box, overlap, withGhosts, withRange } from '../mesh/grid.js';

/** The length of `Neighbourhood`. */
export const NEIGHBOURS = 8;

export function neighbourhoods(kernel: KernelBuilder, values: State): State[] {
  return kernel.differences(values, -NEIGHBOURS / 2, NEIGHBOURS);
}

/** The derivative per unit of index, at points inside the grid. `bias` is 1 for the inner of a pair. */
export function derivative(kernel: KernelBuilder, values: State, bias: 1 | -1): State {
  return kernel.each('first_derivative', neighbourhoods(kernel, values), bias);
}

/** The inner derivative of a pair. The outer one needs it at ghost points, where its stencil may not fit. */
export function innerDerivative(kernel: KernelBuilder, values: State): State {
  const { space, axis } = kernel;
  const { ghost, size } = space.grid;
  let result = derivative(kernel, values, 1);
  if (hasOneSidedPairs(space.setup)) return result;
  const reach = space.setup.parabolic.order / 2;
  const around = neighbourhoods(kernel, values);
  for (let room = ghost - reach; room < reach; room++) {
    const [atLow, atHigh] = [kernel.isAt(room - ghost), kernel.isAt(size[axis] + ghost - 1 - room)];
    result = result.map((central, i) => {
      const [low, high] = kernel.each('biased_derivative', [around[i], around[i].toReversed()], room);
      return kernel.apply('select', atLow, low, kernel.apply('select', atHigh, high, central));
    });
  }
  return result;
}

/**
 * Derivatives along each axis, kept for the sweeps along the others. HyPar does not compute them at the
 * ghost points of the other axes, so to match it they stay zero there.
 */
export class CrossDerivatives {
  readonly kernels: readonly Schedule[];
  private readonly field: Field;
  /** For each axis, the component of the field that holds each value's derivative, or -1. */
  private readonly slots: number[][];

  constructor(
    space: Workspace,
    name: string,
    valuesAlong: (kernel: KernelBuilder) => State,
    wanted: readonly (readonly boolean[])[],
  ) {
    const { grid } = space;
    let count = 0;
    this.slots = wanted.map((flags) => flags.map((isWanted) => (isWanted ? count++ : -1)));
    this.field = space.field(name, count, { isCorrection: true, isShared: true });
    this.kernels = grid.axes.flatMap((axis) => {
      const ghostAxes = space.setup.quirks.viscousFaces ? [] : grid.axes.toSpliced(axis, 1);
      const lines = withRange(space.block.known, axis, space.own.start[axis], space.own.size[axis]);
      const box = overlap(withGhosts(grid.interior, grid, ghostAxes), lines) as Box;
      const kernel = new KernelBuilder(space, `derivatives along axis ${axis}`, box, axis);
      // It also covers the lines that lie in the halo.
      kernel.stencil = 'box';
      derivative(kernel, valuesAlong(kernel), 1).forEach((value, i) => {
        const slot = this.slots[axis][i];
        if (slot < 0) return;
        const slope = kernel.apply('mul', value, kernel.inverseSpacing());
        kernel.write(componentsOf(this.field, slot, 1), [slope]);
      });
      return kernel.finish();
    });
  }

  /** The derivatives along another axis than the kernel's. Any that was not wanted is zero. */
  along(kernel: KernelBuilder, axis: number): State {
    const stored = kernel.read(this.field);
    return this.slots[axis].map((slot) => stored[slot] ?? kernel.graph.constant(0));
  }
}
