/** Small matrices at each point, stored without the entries that are zero everywhere. */
import { chunks } from '../../arrays.js';
import type { Box } from '../../case/grid.js';
import { grown } from '../../case/grid.js';
import { isZero, type KernelBuilder, type State } from '../kernels/builder.js';
import { componentsOf, type Field, layOut, realBuffer } from '../kernels/field.js';
import type { Workspace } from '../kernels/workspace.js';

/** A list of columns. */
export type Matrix = readonly State[];

/** A box, and the order of its axes in memory, from the one that varies fastest. */
export interface Place {
  readonly box: Box;
  readonly order?: readonly number[];
}

/** Values of few digits on a box, with one more point on each side. */
export function levelField(
  space: Workspace,
  name: string,
  { box, order = space.grid.axes }: Place,
  components: number,
): Field {
  const { length, ...layout } = layOut(
    grown(box, () => 1),
    components,
    order,
  );
  return { ...layout, buffer: { ...realBuffer(name, length), holdsCorrections: true } };
}

export const summed = (kernel: KernelBuilder, matrices: readonly Matrix[]): Matrix =>
  matrices[0].map((_, k) => kernel.total(matrices.map((matrix) => matrix[k])));

export const multiple = (kernel: KernelBuilder, factor: State[number] | number, matrix: Matrix): Matrix =>
  matrix.map((column) => kernel.scaled(factor, column));

export class Blocks {
  private readonly field: Field;
  /** For each entry of each matrix, its component in the field, or -1. */
  private readonly slots: readonly number[];

  /** The matrices show which entries need room. */
  constructor(
    private readonly space: Workspace,
    name: string,
    place: Place,
    pattern: readonly Matrix[],
  ) {
    let count = 0;
    this.slots = pattern.flat(2).map((entry) => (isZero(entry) ? -1 : count++));
    this.field = levelField(space, name, place, count);
  }

  /** Makes room for some matrices, and stores them. */
  static stored(kernel: KernelBuilder, name: string, place: Place, matrices: readonly Matrix[]): Blocks {
    const blocks = new Blocks(kernel.space, name, place, matrices);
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
    const { nvars } = this.space.setup;
    return chunks(
      chunks(
        this.slots.map((slot) => stored[slot] ?? kernel.graph.constant(0)),
        nvars,
      ),
      nvars,
    );
  }
}
