/** Adds up what the flux carries out through the faces of the grid. */
import { type Box, withRange } from '../../case/grid.js';
import type { Scalar } from '../../compiler/graph.js';
import type { Schedule } from '../../compiler/instructions.js';
import { shifted } from '../../compiler/values.js';
import { KernelBuilder, type State } from '../kernels/builder.js';
import { componentsOf, type Field } from '../kernels/field.js';
import { type Reduction, reduce } from '../kernels/reduction.js';
import type { Workspace } from '../kernels/workspace.js';

export class Outflow {
  /** For each axis: the time integrals of the flux through the low face, then through the high one. */
  private readonly integrals: Field[][];
  /** The same for one step, until it is accepted. */
  private readonly pending: Field[][];
  private readonly stageWeight: Field;

  constructor(private readonly space: Workspace) {
    const { axes } = space.grid;
    const { nvars } = space.setup;
    const onFaces = (axis: number): Field[] => {
      const field = space.field('outflow', 2 * nvars, axes.toSpliced(axis, 1));
      return [componentsOf(field, 0, nvars), componentsOf(field, nvars, nvars)];
    };
    this.stageWeight = space.uniform(1, ({ weight }) => [weight]);
    this.integrals = axes.map(onFaces);
    this.pending = space.retries ? axes.map(onFaces) : this.integrals;
  }

  /** Adds a stage's share, from the flux on the face above each point, as the points on its right and left feel it. */
  record(kernel: KernelBuilder, right: State, left: State): void {
    const weight = kernel.step(kernel.read(this.stageWeight)[0]);
    const [low, high] = this.pending[kernel.axis];
    const add = (field: Field, flux: State, index: number): void =>
      kernel.write(field, kernel.call('combine', kernel.read(field), weight, flux), {
        when: kernel.isAt(index),
      });
    add(low, shifted(right, -1), 0);
    add(high, left, this.space.grid.size[kernel.axis] - 1);
  }

  /** Takes in a step, unless a flag says that it was rejected. */
  commit(rejected: Field): Schedule[] {
    return this.pending.flatMap((fields, axis) => {
      const kernel = new KernelBuilder(this.space, 'outflow of a step', this.faceOf(axis));
      const when = kernel.graph.apply('not', kernel.isSet(rejected));
      fields.forEach((field, side) => {
        const integral = this.integrals[axis][side];
        kernel.write(integral, kernel.call('plus', kernel.read(integral), kernel.read(field)), { when });
        kernel.write(field, kernel.zeros());
      });
      return kernel.finish();
    });
  }

  /** For each axis, the total since the last time. Starting afresh keeps f32 accurate over a long run. */
  drain(): Reduction[] {
    return this.integrals.map(([low, high], axis) =>
      reduce(this.space, 'outflow', this.faceOf(axis), (kernel) => {
        const area = kernel.call<Scalar>('cell_measure', kernel.cell(), axis);
        const net = kernel.call('scaled', area, kernel.call('minus', kernel.read(high), kernel.read(low)));
        for (const field of [low, high]) kernel.write(field, kernel.zeros());
        return net.map((value) => ['add', value]);
      }),
    );
  }

  private faceOf(axis: number): Box {
    return withRange(this.space.own, axis, this.space.own.start[axis], 1);
  }
}
