/**
 * Solves a system on the faces of every line along an axis: one kernel marches up the lines, and one marches back.
 * Where the axis is split, the ranks take turns, and each hands its last face to the next.
 * A wide device takes the way of cyclic-reduction.ts instead, where it can.
 */
import { chunks } from '../arrays.js';
import { type Scalar, same } from '../compiler/graph.js';
import type { Struct, Value } from '../compiler/values.js';
import type { Action } from '../kernels/actions.js';
import { KernelBuilder, type State } from '../kernels/builder.js';
import { Exchange } from '../kernels/exchange.js';
import { type Field, remapped } from '../kernels/field.js';
import type { Workspace } from '../kernels/workspace.js';
import { withRange } from '../mesh/grid.js';
import { LineSystems, ON_FACES, SCALARS } from './cyclic-reduction.js';

export interface Row extends Struct {
  readonly below: Scalar;
  readonly own: Scalar;
  readonly above: Scalar;
  readonly right: Scalar;
}

const haveOneMatrix = (a: Row, b: Row): boolean =>
  same(a.below, b.below) && same(a.own, b.own) && same(a.above, b.above);

/** Builds a kernel over the faces of the lines. A face has the index of the point below it. */
export class FaceBuilder extends KernelBuilder {
  /** Holds on the first and the last face. Their rows must not reach past them. */
  readonly atEnd: Scalar;

  /** The face below a rank's first point is its neighbour's, but the way back needs it too. */
  constructor(space: Workspace, name: string, axis: number, goesBack: boolean = false) {
    const { own } = space;
    const count = space.grid.size[axis];
    const below = Number(goesBack || own.start[axis] === 0);
    const box = withRange(own, axis, own.start[axis] - below, own.size[axis] + below);
    super(space, `${name} along axis ${axis}`, box, axis);
    this.atEnd = this.apply('or', this.isAt(-1), this.isAt(count - 1));
  }

  /**
   * Ends the kernel with tridiagonal systems, and gives their solutions as a later kernel reads them. `name` tells them
   * from the solutions of other systems that the same kernel reads.
   */
  solveFor(reader: KernelBuilder, rows: readonly Row[], name: string): State {
    const systems = LineSystems.of(this.space, name, this.axis, SCALARS, rows.length);
    const unitRowOf = (row: Row): Struct => this.call('unit_row', row);
    if (systems) return systems.solve(this, rows.map(unitRowOf), reader).flat();
    const solution = this.space.field(name, rows.length, ON_FACES);
    reader.requires(this.solve(rows, solution));
    return reader.read(solution);
  }

  /** Systems with one matrix share their gains, as all variables of a linear scheme do. */
  private solve(rows: readonly Row[], solution: Field): Action[] {
    type Link = { gain: Scalar; value: Scalar };
    const firsts = rows.map((row) => rows.findIndex((other) => haveOneMatrix(row, other)));
    const distinct = [...new Set(firsts)];
    const linksIn = (gains: State, values: State): Link[] =>
      values.map((value, i) => ({ gain: gains[distinct.indexOf(firsts[i])], value }));
    return this.sweep(
      distinct.length,
      solution,
      (gains, values) => {
        const links = linksIn(gains, values).map((last, i) => this.call<Link>('eliminate', rows[i], last));
        return [distinct.map((i) => links[i].gain), links.map(({ value }) => value)];
      },
      (back, gains, values, next) =>
        linksIn(gains, values).map((link, i) => back.call<Scalar>('substitute', link, next[i])),
    );
  }

  /** Ends the kernel with a block-tridiagonal system that has a row for each characteristic field, and gives the kernels that solve it. */
  solveBlocks(eigensystem: Value, rows: readonly Row[], solution: Field): Action[] {
    type Link = { gain: State[]; value: State };
    const linkIn = (gains: State, value: State): Link => ({ gain: chunks(gains, rows.length), value });
    return this.sweep(
      rows.length ** 2,
      solution,
      (gains, values) => {
        const { gain, value } = this.call<Link>('eliminate_block', eigensystem, rows, linkIn(gains, values));
        return [gain.flat(), value];
      },
      (back, gains, values, next) => back.call('substitute_block', linkIn(gains, values), next),
    );
  }

  private sweep(
    gainCount: number,
    solution: Field,
    eliminate: (gains: State, values: State) => [State, State],
    substitute: (back: KernelBuilder, gains: State, values: State, next: State) => State,
  ): Action[] {
    const { space, axis } = this;
    const gainField = space.field('gains', gainCount, ON_FACES);
    const [gains, values] = eliminate(this.loopCarried(gainField), this.loopCarried(solution));
    this.write(gainField, gains);
    this.write(solution, values);

    const back = new FaceBuilder(space, 'substitution', axis, true);
    const [first, end] = [space.own.start[axis], space.own.start[axis] + space.own.size[axis]];
    const [gainsBack, solutionBack] = [gainField, solution].map((field) =>
      remapped(field, axis, first + end - 2, -1),
    );
    const stored = [back.read(gainsBack), back.read(solutionBack)] as const;
    back.write(solutionBack, substitute(back, ...stored, back.loopCarried(solutionBack)));
    const feedsNext = space.setup.split.ranksAlong[axis] === 1;
    return [
      ...this.handOver('receive', -1, first - 1, [gainField, solution]),
      ...this.finish({ feedsNext }),
      ...this.handOver('send', 1, end - 1, [gainField, solution]),
      ...this.handOver('receive', 1, end, [solution]),
      ...back.finish({ feedsNext }),
      ...this.handOver('send', -1, first, [solution]),
    ];
  }

  /** Passes the values on a face to or from the rank on one side, if there is one. */
  private handOver(verb: 'send' | 'receive', side: 1 | -1, face: number, fields: readonly Field[]): Action[] {
    const { space, axis } = this;
    const rank = space.setup.split.neighbour(space.grid.axes.map((other) => (other === axis ? side : 0)));
    if (rank === undefined) return [];
    const exchange = new Exchange(space);
    for (const [tag, field] of fields.entries())
      exchange[verb](rank, tag, field, withRange(space.own, axis, face, 1));
    return exchange.around();
  }
}
