/**
 * The one plan for ghost points. A field declares what its ghost points hold, and a kernel declares its stencil. From
 * these follow the zones, their corners, the wall of a body and the halos between ranks, in the order that they need.
 */

import { cached } from '../arrays.js';
import type { StencilShape } from '../compiler/kernel.js';
import { type Action, stencilOf } from '../kernels/actions.js';
import { copied } from '../kernels/builder.js';
import type { Exchange } from '../kernels/exchange.js';
import { type Field, placeOf, remapped } from '../kernels/field.js';
import type { Workspace } from '../kernels/workspace.js';
import { edgeOf, firstGhostOf, inwardOf, sidesOf } from '../mesh/block.js';
import { areApart, type Box, overlap, withGhosts, withRange } from '../mesh/grid.js';
import { wrapsRound } from '../spec/boundaries/zones.js';
import { conditionAt, potentialAt } from './conditions.js';
import { inOneTurn } from './corners.js';
import { isOpen } from './far-field.js';
import { type HaloKind, haloExchange, overlapped } from './halo.js';
import type { Immersion } from './immersed.js';
import { ZoneBuilder } from './zone-builder.js';

interface GhostOptions {
  /** Whether the wall of a body is set too. That changes points inside the grid. */
  readonly wall?: boolean;
  /** Whether the points of other ranks are fetched. By default they are. */
  readonly halos?: boolean;
}

/**
 * To set the corners too, axes take turns, and each covers the ghost points of the axes before it. Open sides come first, since
 * they remember nothing beyond their faces. Periodic axes come last, since the halos replace their zones where they are split.
 */
function zoneKernels(space: Workspace, setsCorners: boolean): Action[] {
  const { grid, zones, split } = space.setup;
  const isPotential = space.state.metadata?.ghosts === 'potential';
  const wraps = grid.axes.map((axis) => wrapsRound(zones, grid, axis));
  const order = [
    ...grid.axes.filter((axis) => isOpen(space, axis)),
    ...grid.axes.filter((axis) => !isOpen(space, axis) && !wraps[axis]),
    ...grid.axes.filter((axis) => wraps[axis] && split.ranksAlong[axis] === 1),
  ];
  const turns = (setsCorners && !isPotential ? order.map((axis) => [axis]) : [order]).map((axes, turn) => {
    const own = axes.flatMap((axis) => zones.filter((zone) => zone.axis === axis && zone.type !== 'sponge'));
    const boxes = own.map((zone) =>
      isPotential
        ? withRange(zone.box, zone.axis, firstGhostOf(grid, zone), 1)
        : withGhosts(zone.box, grid, order.slice(0, turn)),
    );
    // A zone uses only points inside the grid. But where zones overlap, the later one must win, or add its share.
    const group = areApart(boxes) ? Symbol() : undefined;
    return own.flatMap((zone, i) => {
      const box = overlap(boxes[i], split.territory);
      if (!box) return [];
      const kernel = new ZoneBuilder(space, `${isPotential ? 'cleaning' : zone.type} boundary`, box, zone);
      kernel.write(space.state, (isPotential ? potentialAt : conditionAt)(kernel));
      return kernel.finishAll({ group });
    });
  });
  return (space.target.isWide && turns.length > 1 && inOneTurn(space, turns)) || turns.flat();
}

/** Continues a field beyond the ends of the grid: by its periodic image, or else by its nearest value. */
function extensionKernels(space: Workspace): Action[] {
  const { state: field, block, grid, setup } = space;
  const own = block.pointsOf(placeOf(field)).own as Box;
  const sides = grid.axes.filter((axis) => field.strides[axis] !== 0).flatMap(sidesOf);
  return sides.flatMap((side) => {
    const [{ axis }, wraps] = [side, wrapsRound(setup.zones, grid, side.axis)];
    if (!block.pointsOf(side).own || (wraps && setup.split.ranksAlong[axis] > 1)) return [];
    const box = withRange(own, axis, side.side === 'low' ? -grid.ghost : grid.size[axis], grid.ghost);
    const image = wraps
      ? remapped(field, axis, inwardOf(side) * grid.size[axis])
      : remapped(field, axis, edgeOf(grid, side), 0);
    return copied(space, 'extension', box, image, field);
  });
}

export class GhostPlan {
  /** Each field gets each of its lists and exchanges once, so that all its readers share the kernels. */
  private readonly made = new Map<Field, Map<string, unknown>>();

  constructor(
    private readonly space: Workspace,
    private readonly immersion?: Immersion,
  ) {}

  /** What must run before kernels of some stencil read a field. All ranks must give the same stencil. */
  set(field: Field, stencil: StencilShape, { wall = false, halos = true }: GhostOptions = {}): Action[] {
    const fetching = halos ? this.halos(field, stencil, wall).around() : [];
    return [...this.local(field, stencil, wall), ...fetching];
  }

  /** Sets the ghost points, and runs some readers, which begin while the halos travel. `between` needs no halos, and precedes the readers. */
  around(field: Field, readers: readonly Action[], wall: boolean, between: readonly Action[]): Action[] {
    const stencil = stencilOf(readers);
    const exchange = this.halos(field, stencil, wall);
    // The points at a body's sharp edges are set from the halos, wherever they lie.
    const work =
      this.immersion?.hasSharpEdges && wall
        ? [...exchange.around(), ...readers]
        : overlapped(this.space, exchange, readers);
    return [...this.local(field, stencil, wall), ...between, ...work];
  }

  /** Ghost points see the state before the wall of a body is set, and the points of other ranks see it after. */
  private local(field: Field, stencil: StencilShape, wall: boolean): Action[] {
    const { immersion } = this;
    const space = this.space.withState(field);
    // Only a wide device gains by leaving out the corners, which there take more kernels.
    const setsCorners = stencil === 'box' || Boolean(immersion) || !space.target.isWide;
    const zones = this.once(field, `zones ${setsCorners}`, () =>
      field.metadata?.ghosts === 'nearest' ? extensionKernels(space) : zoneKernels(space, setsCorners),
    );
    if (!immersion || !wall) return zones;
    const walls = this.once(field, 'wall', () => [
      ...this.exchange(field, 'box', ['wrapped']).around(),
      ...immersion.wall(space),
    ]);
    return [...zones, ...walls, ...(immersion.renewsGhosts ? zones : [])];
  }

  /** The probes of a wall reach diagonally. */
  private halos(field: Field, stencil: StencilShape, wall: boolean): Exchange {
    if (!this.immersion || !wall) return this.exchange(field, stencil, ['wrapped', 'inner']);
    return this.exchange(field, 'box', this.immersion.renewsGhosts ? ['wrapped', 'inner'] : ['inner']);
  }

  private exchange(field: Field, stencil: StencilShape, kinds: readonly HaloKind[]): Exchange {
    return this.once(field, `${stencil} ${kinds}`, () => haloExchange(this.space, field, stencil, kinds));
  }

  private once<T>(field: Field, key: string, make: () => T): T {
    const made = cached(this.made, field, () => new Map());
    return cached(made, key, make);
  }
}
