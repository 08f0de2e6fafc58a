/** The types of boundary, and the grid points that each zone sets. */
import { forEachIndex, product } from '../arrays.js';
import { CaseError } from '../errors.js';
import type { Boundary } from './case.js';
import { type Box, type Grid, withRange } from './grid.js';
import {
  acceptName,
  acceptNumber,
  blame,
  Fault,
  namesOf,
  POSITIVE,
  real,
  reals,
  type Shape,
} from './options.js';

/** The numbers that a zone can carry. */
export const ZONE_PARAMETERS = {
  values: reals(({ nvars }) => nvars),
  density: real(undefined, POSITIVE),
  velocity: reals(({ ndims }) => ndims, 0),
  pressure: real(undefined, POSITIVE),
};

export interface ZoneType {
  /** Files of shaders/boundaries. One has a function named after the type. */
  readonly shaders: readonly string[];
  /** In the order of boundary.inp. */
  readonly parameters: readonly (keyof typeof ZONE_PARAMETERS)[];
  /** The family of models that it is made for. */
  readonly family?: string;
}

const GAS_WALL = { shaders: ['walls', 'gas-walls'], parameters: ['velocity'], family: 'gas' } as const;

export const ZONE_TYPES = {
  periodic: { shaders: ['general'], parameters: [] },
  extrapolate: { shaders: ['general'], parameters: [] },
  dirichlet: { shaders: ['general'], parameters: ['values'] },
  'slip-wall': GAS_WALL,
  'noslip-wall': GAS_WALL,
} as const satisfies Record<string, ZoneType>;

export type BoundaryType = keyof typeof ZONE_TYPES;

export interface Zone extends Required<Omit<Boundary, 'extent'>> {
  /** The points that it sets. */
  readonly box: Box;
}

function resolveZone(given: Boundary, grid: Grid, shape: Shape, family: string | undefined): Zone {
  const type = acceptName(given.type, 'boundary type', namesOf(ZONE_TYPES));
  const { parameters, family: needed }: ZoneType = ZONE_TYPES[type];
  if (needed && needed !== family) {
    throw new Fault(`${type} is a boundary for ${needed} models. Choose another type for this model.`);
  }
  const axis = acceptNumber(given.axis, 'the axis', { whole: true, least: 0, most: grid.ndims - 1 });
  const side = acceptName(given.side, 'side', ['low', 'high']);
  const extent = given.extent ?? grid.axes.map(() => [-Infinity, Infinity]);
  if (extent.length !== grid.ndims) throw new Fault(`extent needs a range for each of ${grid.ndims} axes.`);
  const ranges = extent.map(([low, high], other) => grid.between(other, low, high));
  const covered = { start: ranges.map(([first]) => first), size: ranges.map(([, count]) => count) };
  const numbers = {
    values: Array(shape.nvars).fill(0),
    density: 0,
    velocity: grid.axes.map(() => 0),
    pressure: 0,
  };
  for (const name of namesOf(ZONE_PARAMETERS)) {
    if (parameters.includes(name))
      Object.assign(numbers, { [name]: ZONE_PARAMETERS[name].accept(given[name], shape, name) });
    else if (given[name] !== undefined) throw new Fault(`a ${type} boundary takes no ${name}.`);
  }
  const box = withRange(covered, axis, side === 'low' ? -grid.ghost : grid.size[axis], grid.ghost);
  return { type, axis, side, box, ...numbers };
}

function checkCovered(zones: readonly Zone[], grid: Grid, axis: number, side: Zone['side']): void {
  const boxes = zones.flatMap((zone) => (zone.axis === axis && zone.side === side ? zone.box : []));
  const face = grid.size.with(axis, 1);
  if (boxes.some(({ size }) => product(size) === product(face) * grid.ghost)) return;
  forEachIndex(face, (index) => {
    const holds = ({ start, size }: Box): boolean =>
      index.every((i, other) => other === axis || (i >= start[other] && i < start[other] + size[other]));
    if (boxes.some(holds)) return;
    const point = grid.describe(index.with(axis, side === 'low' ? 0 : grid.size[axis] - 1));
    const name = `the ${side} face of axis ${axis} (face ${side === 'low' ? 1 : -1})`;
    const remedy = boxes.length > 0 ? "Widen a zone's extent." : 'Add a zone for it.';
    throw new CaseError('boundaries', `no zone covers ${name} at ${point}. ${remedy}`);
  });
}

/** The zones that set any points, in order. Together they cover every face. */
export function resolveZones(given: readonly Boundary[], grid: Grid, shape: Shape, family?: string): Zone[] {
  if (!Array.isArray(given)) throw new CaseError('boundaries', 'must be a list of zones.');
  const zones = given
    .map((boundary, i) => blame(`boundaries.${i}`, () => resolveZone(boundary, grid, shape, family)))
    .filter(({ box }) => product(box.size) > 0);
  for (const axis of grid.axes) {
    checkCovered(zones, grid, axis, 'low');
    checkCovered(zones, grid, axis, 'high');
  }
  return zones;
}

export function isPeriodic(zones: readonly Zone[], axis: number): boolean {
  return zones.some((zone) => zone.type === 'periodic' && zone.axis === axis);
}
