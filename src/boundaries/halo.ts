/** Brings each rank the values at the points around its own, while it works on the points that need none of them. */

import { dot, times, unravel } from '../arrays.js';
import type { Schedule } from '../compiler/instructions.js';
import { restricted, type StencilShape } from '../compiler/kernel.js';
import { schedule } from '../compiler/schedule.js';
import { type Action, isKernel } from '../kernels/actions.js';
import { Exchange } from '../kernels/exchange.js';
import type { Field } from '../kernels/field.js';
import { placeOf } from '../kernels/field.js';
import type { Workspace } from '../kernels/workspace.js';
import { type Box, grown, overlap, relativeTo, withRange } from '../mesh/grid.js';
import { wrapsRound } from '../spec/boundaries/zones.js';

/** Points across a periodic face are ghost points of the grid. The others are points that another rank advances. */
export type HaloKind = 'wrapped' | 'inner';

/** Each rank that has points of the field must ask for the same stencil. */
export function haloExchange(
  space: Workspace,
  field: Field,
  stencil: StencilShape,
  kinds: readonly HaloKind[],
): Exchange {
  const { grid, split, zones } = space.setup;
  const own = space.block.pointsOf(placeOf(field)).own as Box;
  const wraps = grid.axes.map((axis) => split.ranksAlong[axis] > 1 && wrapsRound(zones, grid, axis));
  const exchange = new Exchange(space);
  const alongside = (axis: number): Box => (stencil === 'box' && !wraps[axis] ? split.territory : own);

  const offsets = times(3 ** grid.ndims, (number) =>
    unravel(number, Array(grid.ndims).fill(3)).map((i) => i - 1),
  );
  offsets.forEach((offset, number) => {
    const rank = split.neighbour(offset, wraps);
    const crossed = dot(offset, offset);
    const leavesField = offset.some((by, axis) => by !== 0 && field.strides[axis] === 0);
    if (rank === undefined || crossed === 0 || (crossed > 1 && stencil === 'star') || leavesField) return;
    const isWrapped = grid.axes.map((axis) => {
      const end = own.start[axis] + own.size[axis];
      return (offset[axis] < 0 && own.start[axis] === 0) || (offset[axis] > 0 && end === grid.size[axis]);
    });
    if (!kinds.includes(isWrapped.includes(true) ? 'wrapped' : 'inner')) return;

    /** The layers towards the neighbour, just inside the block or just outside it. */
    const layers = (outside: boolean): Box =>
      grid.axes.reduce((box, axis) => {
        if (offset[axis] === 0)
          return withRange(box, axis, alongside(axis).start[axis], alongside(axis).size[axis]);
        const width = isWrapped[axis] ? grid.ghost : space.block.halo;
        const face = own.start[axis] + (offset[axis] > 0 ? own.size[axis] : 0);
        return withRange(box, axis, offset[axis] > 0 === outside ? face : face - width, width);
      }, own);
    exchange.send(rank, number, field, layers(false));
    exchange.receive(rank, offsets.length - 1 - number, field, layers(true));
  });
  return exchange;
}

/** The boxes that make up what is left of one box without another that lies in it. */
function shellOf(outer: Box, inner: Box): Box[] {
  let rest = outer;
  return inner.start.flatMap((first, axis) => {
    const [end, outerEnd] = [inner, outer].map(({ start, size }) => start[axis] + size[axis]);
    const slabs = [
      withRange(rest, axis, outer.start[axis], first - outer.start[axis]),
      withRange(rest, axis, end, outerEnd - end),
    ];
    rest = withRange(rest, axis, first, end - first);
    return slabs.filter(({ size }) => size[axis] > 0);
  });
}

/** A kernel's box, and the part of it that is out of reach of any other rank's points. */
function boxesOf(space: Workspace, { kernel }: Schedule): { whole: Box; inner?: Box } {
  const { own, ranksAlong } = space.setup.split;
  const whole = { start: kernel.start ?? [], size: kernel.size };
  const margin = (axis: number): number => {
    if (ranksAlong[axis] === 1) return space.block.halo;
    return axis === kernel.axis || kernel.stencil === 'box' ? -space.block.halo : 0;
  };
  return { whole, inner: overlap(whole, grown(own, margin)) };
}

/** The exchange goes on during the first kernels, if they need no halo, or else during the inside of the first. */
export function overlapped(space: Workspace, exchange: Exchange, work: readonly Action[]): Action[] {
  if (exchange.isEmpty) return [...work];
  const needsHalo = (action: Action): boolean => {
    if (!isKernel(action) || action.kernel.size.length !== space.grid.ndims) return true;
    const { whole, inner } = boxesOf(space, action);
    return !inner || shellOf(whole, inner).length > 0;
  };
  const free = [...work.map(needsHalo), true].indexOf(true);
  const [first] = work;
  const { whole, inner } =
    free === 0 && first && isKernel(first) && !first.sequential ? boxesOf(space, first) : {};
  if (!whole || !inner) return [...exchange.around(work.slice(0, free)), ...work.slice(free)];
  const partOf = (box: Box): Schedule =>
    schedule(restricted((first as Schedule).kernel, relativeTo(box, whole).start, box.size));
  return [...exchange.around([partOf(inner)]), ...shellOf(whole, inner).map(partOf), ...work.slice(1)];
}
