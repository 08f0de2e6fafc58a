/** Small matrices at each point, stored without the entries that are zero everywhere. */

import { chunks, roundedUp } from '../../arrays.js';
import { isZero, type KernelBuilder, type State } from '../../kernels/builder.js';
import { componentsOf, type Field, realBuffer } from '../../kernels/field.js';
import type { Workspace } from '../../kernels/workspace.js';
import { type Box, grown } from '../../mesh/grid.js';
import { layOut } from '../../mesh/layout.js';
import type { Matrix } from '../time/jacobians.js';

/** Where values lie. By default the first axis varies fastest, and every axis has a margin. */
export interface BlockPlace {
  readonly box: Box;
  readonly order?: readonly number[];
  /** The axes along which there is one more point on each side. */
  readonly margins?: readonly number[];
}

/** How many lines that are neighbours along an axis go together: a line of a processor's cache, or a wave of a GPU. */
export const bundleWidthOf = ({ own, target }: Workspace, axis: number): number =>
  Math.min(own.size[axis], target.isWide ? 32 : 8);

/** Values of few digits. With the default margins, there is also room for whole bundles of lines. */
export function blockField(
  space: Workspace,
  name: string,
  { box, order = space.grid.axes, margins }: BlockPlace,
  components: number,
): Field {
  const size = box.size.map((count, axis) =>
    margins || axis > 1 ? count : roundedUp(count, bundleWidthOf(space, axis)),
  );
  const padded = grown({ ...box, size }, (axis) => Number(margins?.includes(axis) ?? true));
  const { length, ...layout } = layOut(padded, components, order);
  return { ...layout, buffer: { ...realBuffer(name, length), holdsCorrections: true } };
}

export class Blocks {
  /** `slots` has, for each entry of each matrix, its component in the field, or -1. */
  private constructor(
    private readonly field: Field,
    private readonly slots: readonly number[],
  ) {}

  /** Each list of matrices shows which entries need room. All lie in one buffer, since a kernel can bind only a few. */
  static like(
    space: Workspace,
    name: string,
    place: BlockPlace,
    patterns: readonly (readonly Matrix[])[],
  ): Blocks[] {
    let count = 0;
    const slots = patterns.map((pattern) => pattern.flat(2).map((entry) => (isZero(entry) ? -1 : count++)));
    const field = blockField(space, name, place, count);
    return slots.map((own) => new Blocks(field, own));
  }

  /** Makes room for some lists of matrices, and lets the kernel of each store it. */
  static stored(
    name: string,
    place: BlockPlace,
    ...lists: (readonly [KernelBuilder, readonly Matrix[]])[]
  ): Blocks[] {
    const all = Blocks.like(
      lists[0][0].space,
      name,
      place,
      lists.map(([, matrices]) => matrices),
    );
    for (const [i, [kernel, matrices]] of lists.entries()) all[i].write(kernel, matrices);
    return all;
  }

  write(kernel: KernelBuilder, matrices: readonly Matrix[]): void {
    for (const [i, entry] of matrices.flat(2).entries())
      if (this.slots[i] >= 0) kernel.write(componentsOf(this.field, this.slots[i], 1), [entry]);
  }

  /** `view` can move to other points. */
  read(kernel: KernelBuilder, view: (field: Field) => Field = (field) => field): Matrix[] {
    return this.matricesOf(kernel, kernel.read(view(this.field)));
  }

  /** What the previous point of the march stored. */
  loopCarried(kernel: KernelBuilder): Matrix[] {
    return this.matricesOf(kernel, kernel.loopCarried(this.field));
  }

  private matricesOf(kernel: KernelBuilder, stored: State): Matrix[] {
    const { nvars } = kernel.space.setup;
    const entries = this.slots.map((slot) => stored[slot] ?? kernel.graph.constant(0));
    return chunks(chunks(entries, nvars), nvars);
  }
}
