/** Adds up what the flux carries out through the faces of the grid. */
import { withRange } from '../case/grid.js';
import type { Scalar } from '../compiler/graph.js';
import { shifted } from '../compiler/values.js';
import { componentsOf, type Field } from './field.js';
import type { Pass, State } from './pass.js';
import { type Reduction, reduce } from './reduction.js';
import type { Workspace } from './workspace.js';

export class Outflow {
  /** For each axis: the time integrals of the flux through the low face, then through the high one. */
  private readonly integrals: Field[][];
  private readonly stageWeight: Field;

  constructor(private readonly space: Workspace) {
    const { axes } = space.grid;
    const { nvars } = space.setup;
    this.stageWeight = space.signal(1, ({ weight }) => [weight]);
    this.integrals = axes.map((axis) => {
      const field = space.field('outflow', 2 * nvars, axes.toSpliced(axis, 1));
      return [componentsOf(field, 0, nvars), componentsOf(field, nvars, nvars)];
    });
  }

  /** Adds a stage's share, from the flux on the face above each point of a sweep. */
  record(pass: Pass, above: State): void {
    const weight = pass.step(pass.read(this.stageWeight)[0]);
    const [low, high] = this.integrals[pass.axis];
    const add = (field: Field, flux: State, index: number): void =>
      pass.write(field, pass.call('combine', pass.read(field), weight, flux), { when: pass.isAt(index) });
    add(low, shifted(above, -1), 0);
    add(high, above, this.space.grid.size[pass.axis] - 1);
  }

  /** For each axis, the total since the last time. Starting afresh keeps f32 accurate over a long run. */
  drain(): Reduction[] {
    return this.integrals.map(([low, high], axis) =>
      reduce(
        this.space,
        'outflow',
        withRange(this.space.own, axis, this.space.own.start[axis], 1),
        (pass) => {
          const area = pass.call<Scalar>('cell_measure', pass.cell(), axis);
          const net = pass.call('scaled', area, pass.call('minus', pass.read(high), pass.read(low)));
          for (const field of [low, high]) pass.write(field, pass.zeros());
          return net.map((value) => ['add', value]);
        },
      ),
    );
  }
}
