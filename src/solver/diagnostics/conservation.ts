/** Adds up what the flux carries out through the faces of the grid. */

import { sum } from '../../arrays.js';
import type { Scalar } from '../../compiler/graph.js';
import type { Schedule } from '../../compiler/instructions.js';
import { KernelBuilder } from '../../kernels/builder.js';
import { componentsOf, denseField, type Field } from '../../kernels/field.js';
import type { Reduction } from '../../kernels/reduction.js';
import { reduce } from '../../kernels/reduction.js';
import type { Workspace } from '../../kernels/workspace.js';
import { type Box, boxOf, withRange } from '../../mesh/grid.js';
import { faceArea } from '../../mesh/symmetry.js';
import { retriesSteps } from '../time/status.js';

export class Outflow {
  /** Where the right-hand side leaves the flux through the faces. */
  readonly boundaryFlux: Field[][];
  /** Adds the flux of a stage, with its weight in the step. */
  readonly afterStage: readonly Schedule[];
  /** Each lists all faces in one row: the time integral of the flux, and the same for one step, until it is accepted. */
  private readonly integral: Field;
  private readonly pending: Field;
  private readonly faces: readonly Field[];
  private readonly row: Box;

  constructor(private readonly space: Workspace) {
    const { axes } = space.grid;
    this.faces = axes.map((axis) =>
      space.field('faces', 2 * space.setup.nvars, { place: { axis, side: 'low' } }),
    );
    this.row = boxOf(axes.map(() => 1).with(0, sum(this.faces.map(({ buffer }) => buffer.length))));
    const flux = denseField('boundary flux', this.row, 1);
    this.boundaryFlux = this.byFace(flux);
    this.integral = denseField('outflow', this.row, 1);
    const mayReject = retriesSteps(space.setup) || space.setup.additive;
    this.pending = mayReject ? denseField('outflow of a step', this.row, 1) : this.integral;

    const kernel = new KernelBuilder(space, 'outflow of a stage', this.row, 0);
    const weight = kernel.step(kernel.read(space.uniform(1, (moment) => [moment.weight]))[0]);
    const part = kernel.apply('mul', weight, kernel.read(flux)[0]);
    kernel.write(this.pending, [kernel.apply('add', kernel.read(this.pending)[0], part)]);
    this.afterStage = kernel.finish();
  }

  /** Takes in a step, unless it is rejected. */
  commit(isRejected: (kernel: KernelBuilder) => Scalar): Schedule[] {
    if (this.pending === this.integral) return [];
    const kernel = new KernelBuilder(this.space, 'outflow of a step', this.row, 0);
    const total = kernel.apply('add', ...kernel.read([this.integral, this.pending]));
    kernel.write(this.integral, [total], { when: kernel.apply('not', isRejected(kernel)) });
    kernel.write(this.pending, kernel.zeros(1));
    return kernel.finish();
  }

  /** For each axis, the total since the last time. Starting afresh keeps f32 accurate over a long run. */
  drain(): Reduction[] {
    const { space } = this;
    const { grid, symmetry } = space.setup;
    return this.byFace(this.integral).map(([low, high], axis) =>
      reduce(space, 'outflow', withRange(space.own, axis, space.own.start[axis], 1), (kernel) => {
        const areaOf = (side: number): number =>
          symmetry && axis === 0 ? faceArea(grid, symmetry, side * grid.size[0]) : 1;
        const [inner, outer] = [low, high].map((field, side) =>
          kernel.scaled(areaOf(side), kernel.read(field)),
        );
        const net = kernel.scaled(kernel.volume(axis), kernel.call('minus', outer, inner));
        for (const field of [low, high]) kernel.write(field, kernel.zeros());
        return net.map((value) => ['add', value]);
      }),
    );
  }

  /** Views of a row: for each axis, its low and its high face. */
  private byFace({ buffer }: Field): Field[][] {
    const { nvars } = this.space.setup;
    return this.faces.map((face, axis) => {
      const origin = face.origin + sum(this.faces.slice(0, axis).map((before) => before.buffer.length));
      return [0, nvars].map((first) => componentsOf({ ...face, buffer, origin }, first, nvars));
    });
  }
}
