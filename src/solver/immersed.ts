/** The kernels of an immersed body. They visit lists of scattered points, which the host finds once. */
import { dot } from '../arrays.js';
import type { Box } from '../case/grid.js';
import type { Schedule } from '../compiler/schedule.js';
import type { Struct } from '../compiler/values.js';
import { fluidMask } from '../geometry/inside.js';
import { CELL_CORNERS, facetProbes, type Probe, wallPoints } from '../geometry/probes.js';
import type { Surface } from '../geometry/surface.js';
import { gridded, type Physics } from '../models/model.js';
import { type Field, positionOf, realBuffer } from './field.js';
import { Pass, type State } from './pass.js';
import type { Workspace } from './workspace.js';

/** What `surface_values` gives for a facet. */
const SURFACE_VALUES = 8;

export interface Immersion {
  readonly iblank: Uint8Array;
  readonly mask: Field;
  /** Sets the points just inside the wall. */
  readonly kernels: readonly Schedule[];
  readonly surface?: {
    readonly vertices: Float64Array;
    readonly kernels: readonly Schedule[];
    readonly values: Field;
  };
}

/** A pass over the items of a list. */
class ListPass<Item> extends Pass {
  constructor(
    space: Workspace,
    name: string,
    private readonly items: readonly Item[],
  ) {
    super(space, name, { start: [0, 0, 0], size: [items.length, 1, 1] } satisfies Box, 0);
  }

  numbers(of: (item: Item) => readonly number[]): State {
    const components = of(this.items[0]).length;
    const layout = { components, componentStride: 1, strides: [components, 0, 0], origin: 0 };
    return this.read(this.space.constant(layout, Float64Array.from(this.items.flatMap(of))));
  }

  /** The state at each item's grid point. */
  stateAt(indexOf: (item: Item) => readonly number[]): Field {
    const { state } = this.space;
    const values = this.items.map((item) => positionOf(state, 0, indexOf(item)));
    const buffer = {
      name: 'positions',
      length: values.length,
      kind: 'index',
      initial: [{ first: 0, values }],
    } as const;
    return { ...state, origin: 0, strides: [0, 0, 0], via: { buffer, base: 0, steps: [1, 0, 0] } };
  }

  probe(of: (item: Item) => Probe): Struct {
    const lowest = this.stateAt((item) => of(item).corner);
    return {
      corners: CELL_CORNERS.map((offset) =>
        this.read({ ...lowest, origin: dot(offset, this.space.state.strides) }),
      ),
      fraction: this.numbers((item) => of(item).fraction),
    };
  }
}

function wallKernels(
  space: Workspace,
  body: Surface,
  iblank: Uint8Array,
  ramp: (time: number) => number,
): Schedule[] {
  const points = wallPoints(body, space.grid, iblank);
  if (points.length === 0) return [];
  const pass = new ListPass(space, 'immersed wall', points);
  const own = pass.stateAt(({ index }) => index);
  const [ratio] = pass.numbers(({ ratio }) => [ratio]);
  space.needsTime = true;
  const [share] = pass.read(space.signal(1, ({ time }) => [ramp(time)]));
  pass.write(
    own,
    pass.call(
      'immersed_wall',
      pass.read(own),
      pass.probe(({ probe }) => probe),
      ratio,
      share,
    ),
  );
  return pass.finish();
}

function surfaceData(space: Workspace, body: Surface): Immersion['surface'] {
  const facets = facetProbes(body, space.grid, space.setup.matchHyPar);
  if (facets.length === 0) return undefined;
  const pass = new ListPass(space, 'surface data', facets);
  const buffer = realBuffer('surface data', SURFACE_VALUES * facets.length);
  const values = {
    buffer,
    components: SURFACE_VALUES,
    componentStride: 1,
    strides: [SURFACE_VALUES, 0, 0],
    origin: 0,
  };
  const probes = [pass.probe(({ wall }) => wall), pass.probe(({ near }) => near)];
  pass.write(
    values,
    pass.call(
      'surface_values',
      ...probes,
      pass.numbers(({ facet }) => facet.normal),
      pass.numbers(({ slope }) => slope),
    ),
  );
  return {
    vertices: Float64Array.from(facets.flatMap(({ facet }) => facet.corners.flat())),
    kernels: pass.finish(),
    values,
  };
}

export function immerse(space: Workspace, body: Surface, wall: NonNullable<Physics['immersed']>): Immersion {
  const { grid } = space;
  const iblank = fluidMask(body, grid);
  return {
    iblank,
    mask: space.table({ axes: grid.axes, at: gridded(grid, iblank, []) }),
    kernels: wallKernels(space, body, iblank, wall.ramp),
    surface: wall.surfaceData ? surfaceData(space, body) : undefined,
  };
}
