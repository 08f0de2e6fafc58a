/** Small matrices at each point, stored without the entries that are zero everywhere. */
import { chunks, roundedUp } from '../../arrays.js';
import { jacobianColumns } from '../../compiler/derivative.js';
import { type Cell, isZero, type KernelBuilder, type State } from '../../kernels/builder.js';
import { componentsOf, type Field, realBuffer } from '../../kernels/field.js';
import type { Workspace } from '../../kernels/workspace.js';
import { type Box, grown } from '../../mesh/grid.js';
import { layOut } from '../../mesh/layout.js';

/** A list of columns. */
export type Matrix = readonly State[];

/** The exact Jacobian of a function of the current point, by its state. */
export const derivativeOf = (kernel: KernelBuilder, of: (cell: Cell) => State): Matrix =>
  jacobianColumns(kernel.graph, of(kernel.cell()), kernel.cell().u);

/** Where values lie. By default the first axis varies fastest, and every axis has a margin. */
export interface Place {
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
  { box, order = space.grid.axes, margins }: Place,
  components: number,
): Field {
  const size = box.size.map((count, axis) =>
    margins || axis > 1 ? count : roundedUp(count, bundleWidthOf(space, axis)),
  );
  const padded = grown({ ...box, size }, (axis) => Number(margins?.includes(axis) ?? true));
  const { length, ...layout } = layOut(padded, components, order);
  return { ...layout, buffer: { ...realBuffer(name, length), holdsCorrections: true } };
}

export const summed = (kernel: KernelBuilder, matrices: readonly Matrix[]): Matrix =>
  matrices[0].map((_, k) => kernel.total(matrices.map((matrix) => matrix[k])));

export const multiple = (kernel: KernelBuilder, factor: State[number] | number, matrix: Matrix): Matrix =>
  matrix.map((column) => kernel.scaled(factor, column));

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
    place: Place,
    patterns: readonly (readonly Matrix[])[],
  ): Blocks[] {
    let count = 0;
    const slots = patterns.map((pattern) => pattern.flat(2).map((entry) => (isZero(entry) ? -1 : count++)));
    const field = blockField(space, name, place, count);
    return slots.map((own) => new Blocks(field, own));
  }

  /** Makes room for some matrices, and stores them. */
  static stored(kernel: KernelBuilder, name: string, place: Place, matrices: readonly Matrix[]): Blocks {
    const [blocks] = Blocks.like(kernel.space, name, place, [matrices]);
    blocks.write(kernel, matrices);
    return blocks;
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
    return chunks(
      chunks(
        this.slots.map((slot) => stored[slot] ?? kernel.graph.constant(0)),
        nvars,
      ),
      nvars,
    );
  }
}
