/** The grid points that each boundary zone acts on. */

import { product } from '../../arrays.js';
import { CaseError } from '../../errors.js';
import { demand, isList, isRecord } from '../../input/entries.js';
import type { Keys } from '../../input/keys.js';
import { checkKeys, OTHER_NAMES } from '../../input/keys.js';
import {
  accept,
  acceptName,
  acceptNumber,
  blame,
  Fault,
  namesOf,
  reals,
  type Shape,
} from '../../input/options.js';
import { type Grid, withRange } from '../../mesh/grid.js';
import type { Boundary, FaceData, Wgsl } from '../data.js';
import { type CoverageContext, placeZones, type Zone } from './coverage.js';
import { VARYING, ZONE_PARAMETERS, ZONE_TYPES, type ZoneType } from './zone-types.js';

type ZoneNumbers = Pick<Zone, keyof typeof ZONE_PARAMETERS>;

/** The length of `Ghost.inside`. */
export const POINTS_INSIDE = 8;

/** How many of those a non-reflecting boundary reads. */
const CHARACTERISTIC_POINTS = 5;

export const ZONE_KEYS: Keys = {
  what: 'key',
  known: ['type', 'axis', 'side', 'extent', ...namesOf(ZONE_PARAMETERS), 'data', 'scalars', 'varying'],
  otherNames: {
    ...OTHER_NAMES,
    values: /^state$/,
    extent: /^(range|span|from|to|[xyz](min|max)?)$/,
    degree: /^order$/,
    temperature: /^(t|temp|t_?wall)$/i,
    gradient: /^(slope|derivative|flux)$/,
    temperature_gradient: /^(temperatureGradient|heat_?flux)$/i,
  },
};
const DATA_KEYS: Keys = { what: 'key of the data', known: ['levels', 'times'] };

function extentOf({ extent, type }: Boundary, axis: number, { axes }: Grid): Zone['extent'] {
  if (!extent) return axes.map(() => [-Infinity, Infinity]);
  const isRange = (range: unknown): boolean =>
    isList(range) &&
    range.length === 2 &&
    [range[0], range[1]].every((x) => typeof x === 'number' && !Number.isNaN(x));
  // The range along a zone's own axis is not used, unless it is a sponge.
  const isUsed = (other: number): boolean => other !== axis || type === 'sponge';
  const fits = (range: unknown, other: number): boolean => (isUsed(other) ? isRange(range) : isList(range));
  if (Array.isArray(extent) && extent.length === axes.length && extent.every(fits)) return extent;
  const flat = [extent].flat(2);
  const range = isRange(flat) ? `[${flat.join(', ')}]` : '[0, 1]';
  const example = axes.map((other) => (isUsed(other) ? range : '[0, 0]'));
  throw new Fault(`extent needs a range of two numbers for each axis, as in [${example.join(', ')}].`);
}

function checkData(data: FaceData | undefined, kind: ZoneType['data'], points: number, nvars: number): void {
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
  const { length } = data.levels;
  if (times.length !== length || !times.every((time, i) => time >= (times[i - 1] ?? -Infinity)))
    throw new Fault(`the temperature needs a time for each of its ${length} levels, in increasing order.`);
}

function numbersOf(given: Boundary, { parameters }: ZoneType, shape: Shape): ZoneNumbers {
  const { type } = given;
  const numbers = {
    values: Array(shape.nvars).fill(0),
    density: 0,
    velocity: Array(shape.ndims).fill(0),
    pressure: 0,
    degree: 0,
    name: '',
  };
  const stray = namesOf(ZONE_PARAMETERS).find(
    (name) => !parameters.includes(name) && given[name] !== undefined,
  );
  if (stray) {
    const remedy = parameters.length > 0 ? `It takes ${parameters.join(', ')}.` : 'Leave it out.';
    const takers = namesOf(ZONE_TYPES).filter((other) => ZONE_TYPES[other].parameters.includes(stray));
    const other = takers.length === 1 ? ` For a ${stray}, choose the type ${takers[0]}.` : '';
    throw new Fault(`a ${type} boundary takes no ${stray}. ${remedy}${other}`);
  }
  for (const name of parameters) {
    if (given[name] === undefined && name !== 'velocity')
      throw new Fault(`a ${type} boundary needs ${name}. Give it as { type: '${type}', ${name}: ... }.`);
    Object.assign(numbers, { [name]: accept<unknown>(ZONE_PARAMETERS[name], given[name], name, shape) });
  }
  return numbers;
}

/** A function is checked by its values at the start. */
function checkVarying({ varying = {}, type }: Boundary, numbers: Partial<Zone>, points: number): void {
  for (const [name, given] of Object.entries(varying)) {
    const takes = [...ZONE_TYPES[type].parameters, 'scalars'];
    const usual =
      numbers[
        acceptName(
          name,
          'varying number',
          VARYING.filter((one) => takes.includes(one)),
        )
      ];
    if (type === 'sponge') throw new Fault("a sponge's values cannot vary. Write it as a source in WGSL.");
    const [values, needed] = [
      typeof given === 'function' ? given(0) : given,
      points * [usual ?? []].flat().length,
    ];
    if (values?.length !== needed)
      throw new Fault(`the varying ${name} has ${values?.length} numbers, but the face needs ${needed}.`);
    for (let i = 0; i < needed; i++) acceptNumber(values[i], name);
  }
}

function resolveZone(given: Boundary, grid: Grid, shape: Shape, family: string = ''): Zone {
  const type = acceptName(given.type, 'boundary type', namesOf(ZONE_TYPES));
  const { families } = ZONE_TYPES[type];
  if (families && !families.includes(family)) {
    const fitting = namesOf(ZONE_TYPES).filter((name) => ZONE_TYPES[name].families?.includes(family));
    const example = fitting.find((name) => name.endsWith('wall')) ?? fitting.at(0);
    const remedy = `Choose another type for this model${example ? `, such as ${example}` : ''}.`;
    throw new Fault(`${type} is a boundary for ${families[0]} models. ${remedy}`);
  }
  const axis = acceptNumber(given.axis, 'the axis', { whole: true, least: 0, most: grid.ndims - 1 });
  const side = acceptName(given.side, 'side', ['low', 'high']);
  const extent = extentOf(given, axis, grid);
  const ranges = extent.map(([low, high], other) => grid.between(other, low, high));
  const covered = { start: ranges.map(([first]) => first), size: ranges.map(([, count]) => count) };
  const { scalars, varying } = given;
  const numbers = {
    ...numbersOf(given, ZONE_TYPES[type], shape),
    ...(scalars && { scalars: accept(reals(undefined), scalars, 'scalars') }),
  };
  const count = grid.size[axis];
  if (numbers.degree >= count)
    throw new Fault(`degree ${numbers.degree} needs more than the ${count} points along axis ${axis}.`);
  if (type === 'non-reflecting' && count < CHARACTERISTIC_POINTS)
    throw new Fault(`a ${type} boundary needs ${CHARACTERISTIC_POINTS} points along axis ${axis}.`);
  checkData(given.data, ZONE_TYPES[type].data, grid.points / count, shape.nvars);
  checkVarying({ ...given, type }, numbers, grid.points / count);
  const isThermal = numbers.temperature !== undefined || numbers.temperature_gradient !== undefined;
  if (isThermal && numbers.velocity[axis] !== 0)
    throw new Fault(`a ${type} moves only along itself. Make its velocity along axis ${axis} zero.`);
  const thickness = extent[axis][1] - extent[axis][0];
  if (type === 'sponge' && !(thickness > 0 && thickness < Infinity))
    throw new Fault(`a sponge needs an extent along axis ${axis}, from a lower to a higher coordinate.`);
  const ghosts = withRange(covered, axis, side === 'low' ? -grid.ghost : count, grid.ghost);
  const box = type === 'sponge' ? covered : ghosts;
  return { type, axis, side, extent, box, data: given.data, ...numbers, ...(varying && { varying }) };
}

/** The zones that act on any points, in order. */
export function resolveZones(
  given: readonly Boundary[],
  shape: Shape,
  family: string | undefined,
  context: CoverageContext,
): Zone[] {
  if (!Array.isArray(given)) throw new CaseError('boundaries', 'must be a list of zones.');
  const zones = given.map((boundary: Boundary, i) => {
    const path = `boundaries.${i}`;
    demand(isRecord(boundary), path, '{ type, axis, side }', boundary);
    return blame(path, () => {
      const parameters = Object.hasOwn(ZONE_TYPES, boundary.type) ? ZONE_TYPES[boundary.type].parameters : [];
      checkKeys(boundary, { ...ZONE_KEYS, offered: ['type', 'extent', ...parameters] });
      if (isRecord(boundary.data)) checkKeys(boundary.data, DATA_KEYS);
      return resolveZone(boundary, context.grid, shape, family);
    });
  });
  return placeZones(zones, context);
}

export function isPeriodic(zones: readonly Boundary[], axis: number): boolean {
  return zones.some((zone) => zone.type === 'periodic' && zone.axis === axis);
}

/** Whether an axis is periodic over the whole of both faces. */
export function wrapsRound(zones: readonly Zone[], grid: Grid, axis: number): boolean {
  const whole = (grid.points / grid.size[axis]) * grid.ghost;
  const onFaces = zones.filter((zone) => zone.axis === axis && zone.type !== 'sponge');
  return onFaces.every(({ type, box }) => type === 'periodic' && product(box.size) === whole);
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
    const isCharacteristic = own.some(({ type }) => type === 'non-reflecting');
    const inside =
      isCustom && mentions('inside') ? POINTS_INSIDE : isCharacteristic ? CHARACTERISTIC_POINTS : 0;
    return Math.floor(grid.size[axis] / Math.max(reach, inside, ...own.map(({ degree }) => degree + 1))) || 1;
  });
}
