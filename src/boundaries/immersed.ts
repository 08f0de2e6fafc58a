/** The kernels of an immersed body. They visit lists of scattered points, which the host finds once. */

import { cached, chunks, isSame, product, sum, times } from '../arrays.js';
import type { Struct } from '../compiler/values.js';
import type { ImmersedBody, Mask } from '../geometry/body.js';
import { cornerPoints } from '../geometry/flush-walls.js';
import { cellCorners, facetProbes, type Probe, type WallPoint, wallPoints } from '../geometry/probes.js';
import { type Facet, moved } from '../geometry/vectors.js';
import type { Action } from '../kernels/actions.js';
import { KernelBuilder, type State } from '../kernels/builder.js';
import { Exchange } from '../kernels/exchange.js';
import { type Field, realBuffer } from '../kernels/field.js';
import type { Workspace } from '../kernels/workspace.js';
import type { Index } from '../mesh/grid.js';
import { type Box, boxOf, grown, overlap, withRange } from '../mesh/grid.js';
import { type Layout, positionOf } from '../mesh/layout.js';
import { gridded, type Physics } from '../physics/model.js';
import type { Setup } from '../setup/setup.js';
import { deviceChoosesSteps } from '../setup/setup.js';

/** What `surface_values` gives for a facet. */
const SURFACE_VALUES = 8;
/** The length of `Probe.corners`, of which two axes use half. */
const PROBE_CORNERS = 8;

export interface Immersion {
  readonly iblank: Mask;
  readonly mask: Field;
  /** A box that holds the body and the points next to it. */
  readonly surroundings: Box;
  /** Whether the ghost points are set again after the wall, as they must be where shapes reach a side of the grid. */
  readonly renewsGhosts: boolean;
  /** The kernels that set the points just inside the wall, in the state of a workspace. */
  wall(space: Workspace): Action[];
  /** Whether the wall has points that the sweep along each axis needs set anew, and the kernels that set them. */
  readonly hasSharpEdges: boolean;
  sharpEdges(space: Workspace): Action[][];
  /** Finds the surface data. Only the first rank has them. */
  readonly surfaceKernels: readonly Action[];
  readonly surface?: { readonly vertices: Float64Array; readonly values: Field };
}

/** Lists run along the first axis. This gives one number for the first axis, and another for each of the rest. */
const listed = ({ length }: readonly unknown[], first: number, rest: number): number[] =>
  times(length, (axis) => (axis ? rest : first));

/** Views of a field: for each item of a list, at each of its `count` positions. */
function scattered(field: Field, positions: readonly number[], count: number = 1): Field[] {
  const initial = [{ first: 0, values: positions }];
  const buffer = { name: 'positions', length: positions.length, kind: 'index', initial } as const;
  const view = { ...field, origin: 0, strides: listed(field.strides, 0, 0) };
  return times(count, (base) => ({ ...view, via: { buffer, base, steps: listed(field.strides, count, 0) } }));
}

/** Where this rank finds the state at the points that it wants, given the points that each rank wants. */
function fetched(
  space: Workspace,
  wanted: readonly (readonly Index[])[],
): { actions: Action[]; field: Field; positions: number[] } {
  const { state } = space;
  const { split } = space.setup;
  const { rank: self, size } = split.comm;
  const inState = (indices: readonly Index[]): number[] =>
    indices.map((index) => positionOf(state, 0, index));
  if (size === 1) return { actions: [], field: state, positions: inState(wanted[0]) };

  const exchange = new Exchange(space);
  const { incoming } = exchange;
  wanted.forEach((indices, rank) => {
    const mine = indices.filter((index) => split.ownerOf(index) === self);
    if (mine.length === 0) return;
    const list = boxOf(listed(state.strides, mine.length, 1));
    exchange.send(rank, 0, scattered(state, inState(mine))[0], list);
  });
  const byOwner = new Map<number, number[]>();
  for (const [i, index] of wanted[self].entries()) cached(byOwner, split.ownerOf(index), () => []).push(i);
  const positions = wanted[self].map(() => 0);
  for (const [rank, numbers] of byOwner) {
    const inbox = incoming.add(rank, 0, boxOf(listed(state.strides, numbers.length, 1)), state.components);
    for (const [k, i] of numbers.entries()) positions[i] = positionOf(inbox, 0, listed(state.strides, k, 0));
  }
  const field = { ...state, buffer: incoming.buffer, componentStride: 1 };
  return { actions: exchange.around(), field, positions };
}

function listLayout({ grid }: Workspace, components: number): Layout {
  return { components, componentStride: 1, strides: listed(grid.axes, components, 0), origin: 0 };
}

/** Builds a kernel over the items of a list. */
class ListBuilder<Item> extends KernelBuilder {
  constructor(
    space: Workspace,
    name: string,
    readonly items: readonly Item[],
  ) {
    super(space, name, boxOf(listed(space.grid.axes, items.length, 1)), 0);
  }

  /** They may differ between the members of a batch. */
  numbers(of: (item: Item, setup: Setup) => readonly number[]): State {
    const { items, space } = this;
    const layout = listLayout(space, of(items[0], space.setup).length);
    return this.read(
      space.tables.field(layout, (setup) => Float64Array.from(items.flatMap((item) => of(item, setup)))),
    );
  }
}

/** Lets each rank work through its list of items, each of which has some probes. */
function withProbes<Item>(
  space: Workspace,
  name: string,
  lists: readonly (readonly Item[])[],
  probesOf: (item: Item) => readonly Probe[],
  work: (kernel: ListBuilder<Item>, probes: Struct[]) => void,
): Action[] {
  const offsets = cellCorners(space.grid.ndims);
  const cornersOf = (item: Item): Index[] =>
    probesOf(item).flatMap(({ corner }) => offsets.map((offset) => moved(corner, 1, offset)));
  const wanted = lists.map((items) => items.flatMap(cornersOf));
  const { actions, field, positions } = fetched(space, wanted);
  const items = lists[space.setup.split.comm.rank];
  if (items.length === 0) return actions;
  const kernel = new ListBuilder(space, name, items);
  const corners = scattered(field, positions, positions.length / items.length).map((view) =>
    kernel.read(view),
  );
  const probes = chunks(corners, offsets.length).map((cell, k) => ({
    corners: times(PROBE_CORNERS, (corner) => cell[corner % cell.length]),
    fraction: kernel.numbers((item) => probesOf(item)[k].fraction),
  }));
  work(kernel, probes);
  return [...actions, ...kernel.finish()];
}

/** How much denser a gas's atmosphere is at a point of the wall than at its probe, and how much higher its pressure. */
function layering({ index, probe }: WallPoint, { physics }: Setup): number[] {
  const corners = cellCorners(index.length).map((offset) => {
    const weight = product(offset.map((up, axis) => (up ? probe.fraction[axis] : 1 - probe.fraction[axis])));
    const corner = moved(probe.corner, 1, offset);
    const steps = [...(physics.layers ?? [])].map(([axis, columns]) =>
      columns.levelAt([...index.slice(0, axis), ...corner.slice(axis)], index[axis]),
    );
    return [0, 1].map((k) => weight * product(steps.map((level) => level[k])));
  });
  return [0, 1].map((k) => 1 / sum(corners.map((level) => level[k])));
}

/** Each rank sets its own points, or with `inHalos` all that it has. */
function wallKernels(space: Workspace, points: readonly WallPoint[], inHalos: boolean = false): Action[] {
  const { split } = space.setup;
  const lists = split.boxes.map((): WallPoint[] => []);
  const padded = split.boxes.map((box) => grown(box, () => space.block.halo));
  for (const point of points) {
    const single = { start: point.index, size: point.index.map(() => 1) };
    const holders = inHalos
      ? padded.flatMap((box, rank) => (overlap(box, single) ? rank : []))
      : [split.ownerOf(point.index)];
    for (const rank of holders) lists[rank].push(point);
  }
  const { isRamped, slips } = space.setup.physics.immersed ?? {};
  const probesOf = ({ probe }: WallPoint): Probe[] => [probe];
  return withProbes(space, 'immersed wall', lists, probesOf, (kernel, [plain]) => {
    const factors = space.setup.physics.layers ? kernel.numbers(layering) : [];
    const atLevel = (u: State): State => kernel.call('at_level', u, factors);
    const probe = factors.length > 0 ? { ...plain, corners: (plain.corners as State[]).map(atLevel) } : plain;
    const positions = kernel.items.map(({ index }) => positionOf(space.state, 0, index));
    const [own] = scattered(space.state, positions);
    const [ratio] = kernel.numbers((point) => [point.ratio]);
    const ramp = space.uniform(1, ({ time }, { physics }) => [physics.immersed?.ramp(time) ?? 1]);
    const [part] = kernel.read(isRamped ? ramp : [1]);
    const stuck = kernel.call('immersed_wall', kernel.read(own), probe, ratio, part);
    const normal = kernel.numbers((point) => point.normal);
    const u = slips ? kernel.call('with_slip', stuck, probe, normal, ratio, part) : stuck;
    const inside = space.setup.physics.scalars && kernel.call('concentrations', kernel.call('probed', probe));
    // Setting a wall twice changes it, so a step of no length, which is queued past a stop, must leave the solution alone.
    const mayIdle = space.state === space.reference && deviceChoosesSteps(space.setup);
    const when = mayIdle ? kernel.apply('less', 0, kernel.step()) : undefined;
    kernel.write(own, inside ? kernel.call('with_concentrations', u, inside) : u, { when });
  });
}

function surfaceData(
  space: Workspace,
  wetted: readonly Facet[],
): Pick<Immersion, 'surface' | 'surfaceKernels'> {
  const { grid, quirks, split } = space.setup;
  const facets = facetProbes(wetted, grid, quirks.surfaceGradients);
  const lists = split.boxes.map((_, rank) => (rank === 0 ? facets : []));
  const buffer = realBuffer('surface data', SURFACE_VALUES * facets.length);
  const values = { ...listLayout(space, SURFACE_VALUES), buffer };
  const probesOf = ({ wall, near }: (typeof facets)[number]): Probe[] => [wall, near];
  const surfaceKernels = withProbes(space, 'surface data', lists, probesOf, (kernel, probes) => {
    const normal = kernel.numbers(({ facet }) => facet.normal);
    const slope = kernel.numbers((item) => item.slope);
    kernel.write(values, kernel.call('surface_values', ...probes, normal, slope));
  });
  const vertices = Float64Array.from(lists[split.comm.rank].flatMap(({ facet }) => facet.corners.flat()));
  return { surfaceKernels, surface: vertices.length > 0 ? { vertices, values } : undefined };
}

function boundsOf(points: readonly { index: Index }[], { grid }: Workspace): Box {
  const [lows, highs] = [Math.min, Math.max].map((pick) =>
    points.reduce<Index>(
      (ends, { index }) => ends.map((end, axis) => pick(end, index[axis])),
      points[0]?.index ?? grid.interior.start,
    ),
  );
  return grown({ start: lows, size: highs.map((high, axis) => high - lows[axis] + 1) }, () => 1);
}

export function immerse(space: Workspace, wall: NonNullable<Physics['immersed']>): Immersion {
  const { grid, body, volumes } = space.setup;
  const found = (body as ImmersedBody).wall();
  const { mask: iblank, periodic, wetted, probes } = found;
  const points = wallPoints(found, grid);
  // With finite differences, a gas that slips would separate behind so sharp a corner. A ramp would act once more for each axis.
  const isSharp = probes !== 'hypar' && !wall.isRamped && (!wall.slips || volumes.length > 0);
  const corners = isSharp ? cornerPoints(found, grid, points) : [];
  const near = boundsOf(points, space);
  const reach = grown(near, () => grid.ghost);
  const crosses = (axis: number): boolean =>
    near.start[axis] < 0 || near.start[axis] + near.size[axis] > grid.size[axis];
  const surroundings = grid.axes.reduce(
    (box, axis) => (periodic[axis] && crosses(axis) ? withRange(box, axis, 0, grid.size[axis]) : box),
    near,
  );
  return {
    iblank,
    mask: space.table({ axes: grid.axes, at: gridded(grid, iblank, periodic) }),
    surroundings,
    renewsGhosts: probes === 'images' && !isSame(overlap(reach, grid.interior), reach),
    wall: (on) => wallKernels(on, points),
    hasSharpEdges: corners.flat().length > 0,
    sharpEdges: (on) => corners.map((some) => (some.length > 0 ? wallKernels(on, some, true) : [])),
    ...(wall.surfaceData && wetted ? surfaceData(space, wetted) : { surfaceKernels: [] }),
  };
}
