/** The margins of a field on a face of the grid, which differences along the face read. */
import { type Box, withRange } from '../../mesh/grid.js';
import { wrapsRound } from '../../spec/boundaries/zones.js';
import type { Action } from '../kernels/actions.js';
import { copied } from '../kernels/builder.js';
import { Exchange } from '../kernels/exchange.js';
import { type Field, remapped } from '../kernels/field.js';
import type { Workspace } from '../kernels/workspace.js';

/** Fills them round this rank's part of a face: from other ranks, from a periodic image, or else with the value at the end. */
export function fillMargins(space: Workspace, field: Field, own: Box, normal: number): Action[] {
  const { grid, split, zones } = space.setup;
  const wraps = grid.axes.map((axis) => wrapsRound(zones, grid, axis));
  const exchange = new Exchange(space);
  const copies = grid.axes.toSpliced(normal, 1).flatMap((axis) =>
    [0, 1].flatMap((high) => {
      const face = own.start[axis] + high * own.size[axis];
      const [margin, rim] = [high, 1 - high].map((isAbove) =>
        withRange(own, axis, isAbove ? face : face - grid.ghost, grid.ghost),
      );
      const offset = grid.axes.map((other) => (other === axis ? 2 * high - 1 : 0));
      const rank = split.iproc[axis] > 1 ? split.neighbour(offset, wraps) : undefined;
      if (rank !== undefined) {
        exchange.send(rank, 2 * axis + high, field, rim);
        exchange.receive(rank, 2 * axis + 1 - high, field, margin);
        return [];
      }
      const image = wraps[axis]
        ? remapped(field, axis, -offset[axis] * grid.size[axis])
        : remapped(field, axis, face - high, 0);
      return copied(space, 'margin of a face', margin, image, field);
    }),
  );
  return exchange.around(copies);
}
