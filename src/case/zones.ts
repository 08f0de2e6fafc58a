/** The grid points that each boundary zone acts on. */
import { forEachIndex, product } from '../arrays.js';
import { CaseError } from '../errors.js';
import type { Boundary, FaceData, Wgsl } from './case.js';
import { type Box, type Grid, withRange } from './grid.js';
import { acceptName, acceptNumber, blame, Fault, namesOf, type Shape, type Warn } from './options.js';
import { ZONE_PARAMETERS, ZONE_TYPES, type ZoneType } from './zone-types.js';

/** The length of `Ghost.inside`. */
export const POINTS_INSIDE = 8;

export interface Zone extends Required<Omit<Boundary, 'data'>> {
  /** The ghost points that it sets, or for a sponge, the points inside that it damps. */
  readonly box: Box;
  readonly data?: FaceData;
}

function checkData(
  data: FaceData | undefined,
  { data: kind }: ZoneType,
  points: number,
  nvars: number,
): void {
  if (!kind) {
    if (data) throw new Fault('this type of boundary takes no data.');
    return;
  }
  if (!data?.levels?.length)
    throw new Fault(`this type of boundary needs data, with at least one level of ${kind}.`);
  const thermal = kind === 'temperature';
  const needed = points * (thermal ? 1 : nvars);
  for (const level of data.levels) {
    if (level.length !== needed)
      throw new Fault(`a level of the ${kind} has ${level.length} numbers, but the face needs ${needed}.`);
    for (let i = 0; i < needed; i++) acceptNumber(level[i], `the ${kind}`, thermal ? { above: 0 } : {});
  }
  if (!thermal) return;
  const times = data.times ?? [0];
  if (times.length !== data.levels.length || !times.every((time, i) => time >= (times[i - 1] ?? -Infinity))) {
    throw new Fault(
      `the temperature needs a time for each of its ${data.levels.length} levels, in increasing order.`,
    );
  }
}

function numbersOf(
  given: Boundary,
  { parameters }: ZoneType,
  shape: Shape,
): Pick<Zone, keyof typeof ZONE_PARAMETERS> {
  const numbers = {
    values: Array(shape.nvars).fill(0),
    density: 0,
    velocity: Array(shape.ndims).fill(0),
    pressure: 0,
    degree: 0,
    name: '',
  };
  for (const name of namesOf(ZONE_PARAMETERS)) {
    if (parameters.includes(name))
      Object.assign(numbers, { [name]: ZONE_PARAMETERS[name].accept(given[name], shape, name) });
    else if (given[name] !== undefined) throw new Fault(`a ${given.type} boundary takes no ${name}.`);
  }
  return numbers;
}

function resolveZone(given: Boundary, grid: Grid, shape: Shape, family: string = ''): Zone {
  const type = acceptName(given.type, 'boundary type', namesOf(ZONE_TYPES));
  const { families } = ZONE_TYPES[type];
  if (families && !families.includes(family)) {
    throw new Fault(`${type} is a boundary for ${families[0]} models. Choose another type for this model.`);
  }
  const axis = acceptNumber(given.axis, 'the axis', { whole: true, least: 0, most: grid.ndims - 1 });
  const side = acceptName(given.side, 'side', ['low', 'high']);
  const extent = given.extent ?? grid.axes.map(() => [-Infinity, Infinity] as const);
  if (extent.length !== grid.ndims) throw new Fault(`extent needs a range for each of ${grid.ndims} axes.`);
  const ranges = extent.map(([low, high], other) => grid.between(other, low, high));
  const covered = { start: ranges.map(([first]) => first), size: ranges.map(([, count]) => count) };
  const numbers = numbersOf(given, ZONE_TYPES[type], shape);
  if (numbers.degree >= grid.size[axis]) {
    throw new Fault(
      `degree ${numbers.degree} needs more than the ${grid.size[axis]} points along axis ${axis}.`,
    );
  }
  checkData(given.data, ZONE_TYPES[type], grid.points / grid.size[axis], shape.nvars);
  const thickness = extent[axis][1] - extent[axis][0];
  if (type === 'sponge' && !(thickness > 0 && thickness < Infinity)) {
    throw new Fault(`a sponge needs an extent along axis ${axis}, from a lower to a higher coordinate.`);
  }
  const ghosts = withRange(covered, axis, side === 'low' ? -grid.ghost : grid.size[axis], grid.ghost);
  return {
    type,
    axis,
    side,
    extent,
    box: type === 'sponge' ? covered : ghosts,
    data: given.data,
    ...numbers,
  };
}

/** A face needs a zone. Some of HyPar's own cases leave a part of one uncovered, so that only gives a warning. */
function checkCovered(
  zones: readonly Zone[],
  grid: Grid,
  axis: number,
  side: Zone['side'],
  warn: Warn,
): void {
  const boxes = zones.flatMap((zone) =>
    zone.axis === axis && zone.side === side && zone.type !== 'sponge' ? zone.box : [],
  );
  const name = `the ${side} face of axis ${axis} (face ${side === 'low' ? 1 : -1})`;
  if (boxes.length === 0)
    throw new CaseError('boundaries', `no zone covers ${name}. Add a zone for it, or widen one's extent.`);
  const face = grid.size.with(axis, 1);
  if (boxes.some(({ size }) => product(size) === product(face) * grid.ghost)) return;
  let bare: number[] | undefined;
  forEachIndex(face, (index) => {
    const holds = ({ start, size }: Box): boolean =>
      index.every((i, other) => other === axis || (i >= start[other] && i < start[other] + size[other]));
    if (!bare && !boxes.some(holds)) bare = index.with(axis, side === 'low' ? 0 : grid.size[axis] - 1);
  });
  if (!bare) return;
  warn(
    'boundaries',
    `no zone covers ${name} at ${grid.describe(bare)}, so as in HyPar, its ghost points are zero. Widen a zone's extent.`,
  );
}

/** The zones that act on any points, in order. */
export function resolveZones(
  given: readonly Boundary[],
  grid: Grid,
  shape: Shape,
  family: string | undefined,
  warn: Warn,
): Zone[] {
  if (!Array.isArray(given)) throw new CaseError('boundaries', 'must be a list of zones.');
  const zones = given
    .map((boundary, i) => blame(`boundaries.${i}`, () => resolveZone(boundary, grid, shape, family)))
    .filter(({ box }) => product(box.size) > 0);
  for (const axis of grid.axes) {
    checkCovered(zones, grid, axis, 'low', warn);
    checkCovered(zones, grid, axis, 'high', warn);
  }
  return zones;
}

export function isPeriodic(zones: readonly Zone[], axis: number): boolean {
  return zones.some((zone) => zone.type === 'periodic' && zone.axis === axis);
}

/** Whether an axis is periodic over the whole of both faces. */
export function wrapsRound(zones: readonly Zone[], grid: Grid, axis: number): boolean {
  const whole = (grid.points / grid.size[axis]) * grid.ghost;
  return zones.every(
    (zone) =>
      zone.axis !== axis ||
      zone.type === 'sponge' ||
      (zone.type === 'periodic' && product(zone.box.size) === whole),
  );
}

/** The most ranks along each axis. A rank needs the points that its neighbours' stencils and its zones reach. */
export function rankLimits(
  zones: readonly Zone[],
  grid: Grid,
  reach: number,
  wgsl: readonly Wgsl[],
): number[] {
  const mentions = (member: string): boolean => wgsl.some(({ text }) => text.includes(`.${member}`));
  return grid.axes.map((axis) => {
    const own = zones.filter((zone) => zone.axis === axis);
    const isCustom = own.some(({ type }) => type === 'custom');
    const seesBothEnds = isPeriodic(zones, axis) || (isCustom && mentions('periodic'));
    if (seesBothEnds && !wrapsRound(zones, grid, axis)) return 1;
    const inside = isCustom && mentions('inside') ? POINTS_INSIDE : 0;
    return Math.floor(grid.size[axis] / Math.max(reach, inside, ...own.map(({ degree }) => degree + 1))) || 1;
  });
}
