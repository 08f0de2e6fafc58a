/** Imports the boundaries of a case, which a module and boundary.inp give too. */

import * as v from 'valibot';
import { mapValues, product, times } from '../../arrays.js';
import { blame, Fault, quote, suggest } from '../../errors.js';
import { entries, isList, maybe, type Schema, unchecked, unknownKey } from '../../input/entries.js';
import { remedyForKey } from '../../input/keys.js';
import type { CaseShape } from '../../input/options.js';
import {
  accept,
  acceptName,
  acceptNumber,
  byShape,
  forShape,
  nameIn,
  namesOf,
  numberIn,
  optional,
  POSITIVE,
  real,
  reals,
  word,
} from '../../input/options.js';
import type { Side } from '../../mesh/block.js';
import {
  type BoundaryCondition,
  type Parameter,
  parametersOf,
  VARYING,
  type VaryingName,
  ZONE_TYPES,
  type ZoneNumbers,
  type ZoneType,
} from '../../spec/boundaries/zone-types.js';
import type { FaceData, FaceValues } from '../../spec/data.js';
import type { Specification } from '../../spec/specification.js';
import { declares } from '../../spec/wgsl/wgsl.js';

/** The types that HyPar calls otherwise, in all families of models or in one. */
const HYPAR_NAMES = {
  'numa-nfbc': ['no-flux'],
  'shallow-water-slip-wall': ['slip-wall', 'shallow-water'],
  'shallow-water-noslip-wall': ['noslip-wall', 'shallow-water'],
} satisfies Record<string, [ZoneType, string?]>;

export type TypeName = ZoneType | keyof typeof HYPAR_NAMES;

export const TYPE_NAMES: readonly TypeName[] = [...namesOf(ZONE_TYPES), ...namesOf(HYPAR_NAMES)];

const TYPE_NAME = nameIn(TYPE_NAMES);

const meaningOf = (name: TypeName): readonly [ZoneType, string?] =>
  Object.hasOwn(HYPAR_NAMES, name) ? HYPAR_NAMES[name as keyof typeof HYPAR_NAMES] : [name as ZoneType];

export const parametersFor = (name: TypeName): readonly Parameter[] => parametersOf(meaningOf(name)[0]);

export const hyParName = (type: TypeName, family: string): TypeName =>
  TYPE_NAMES.findLast((name) => meaningOf(name)[0] === type && (meaningOf(name)[1] ?? family) === family) ??
  type;

/** Each type needs its own few of the numbers. A wall's velocity is zero unless given. */
export interface Boundary extends Side, Partial<ZoneNumbers> {
  readonly type: TypeName;
  /** The least and greatest coordinate along each axis. The default is the whole face. */
  readonly extent?: readonly (readonly [number, number])[];
  /** Takes the place of some of the numbers, which must be given even so. */
  readonly varying?: Partial<Record<VaryingName, FaceValues>>;
}

export const PARAMETERS = {
  values: reals(({ nvars }) => nvars),
  density: real(undefined, POSITIVE),
  velocity: reals(({ ndims }) => ndims, 0),
  pressure: real(undefined, POSITIVE),
  temperature: real(undefined, POSITIVE),
  gradient: reals(({ nvars }) => nvars),
  temperature_gradient: real(),
  scalars: optional(reals(undefined)),
  degree: real(undefined, { whole: true, least: 0, most: 7 }),
  name: word(),
  data: entries(
    { levels: unchecked(), times: unchecked() },
    { wanted: 'given its data as { levels }', key: 'key of the data' },
  ),
} satisfies Record<Parameter, Schema<unknown>>;

export const ZONE_KEYS = ['type', 'axis', 'side', 'extent', 'varying', ...namesOf(PARAMETERS)];

function typeOf(given: Boundary, family: string): ZoneType {
  const name = accept(TYPE_NAME, given.type, 'boundary type');
  const [type, only] = meaningOf(name);
  const familiesOf = (one: ZoneType): string[] => Object.keys(ZONE_TYPES[one].families ?? {});
  const families = only ? [only] : familiesOf(type);
  if (families.length === 0 || families.includes(family)) return type;
  const fitting = namesOf(ZONE_TYPES).filter((other) => familiesOf(other).includes(family));
  const example = fitting.find((other) => ZONE_TYPES[other].isWall) ?? fitting.at(0);
  const remedy = `Choose another type for this model${example ? `, such as ${example}` : ''}.`;
  throw new Fault(`${name} is a boundary for ${families.join(' or ')} models. ${remedy}`);
}

/** The problem with a key that a type does not have. */
function strayKey(type: ZoneType, key: string, given: object): string {
  const own = parametersOf(type).filter((name) => name !== 'scalars');
  if (!Object.hasOwn(PARAMETERS, key))
    return unknownKey('key', key, remedyForKey(key, given, ZONE_KEYS, ['type', 'extent', ...own]));
  const remedy = own.length > 0 ? `It takes ${own.join(', ')}.` : 'Leave it out.';
  const takers = namesOf(ZONE_TYPES).filter((other) => parametersOf(other).includes(key as Parameter));
  const other = takers.length === 1 ? ` For a ${key}, choose the type ${takers[0]}.` : '';
  return `a ${type} boundary takes no ${key}. ${remedy}${other}`;
}

const RANGE = v.strictTuple([v.number(), v.number()]);

/** The range along a zone's own axis is not used, unless it is a sponge. */
function extentOf(
  { extent }: Boundary,
  unused: number | undefined,
  ndims: number,
): BoundaryCondition['extent'] {
  if (!extent) return times(ndims, () => [-Infinity, Infinity]);
  const isRange = (range: unknown): boolean => isList(range) && v.is(RANGE, Array.from(range));
  const fits = (range: unknown, axis: number): boolean => (axis === unused ? isList(range) : isRange(range));
  if (Array.isArray(extent) && extent.length === ndims && extent.every(fits)) return extent;
  const flat = [extent].flat(2);
  const range = isRange(flat) ? `[${flat.join(', ')}]` : '[0, 1]';
  const example = times(ndims, (axis) => (axis === unused ? '[0, 0]' : range));
  throw new Fault(`extent needs a range of two numbers for each axis, as in [${example.join(', ')}].`);
}

function checkOnFace(what: string, list: ArrayLike<number> | undefined, needed: number): void {
  if (list?.length !== needed)
    throw new Fault(`${what} has ${list?.length} numbers, but the face needs ${needed}.`);
  for (let i = 0; i < needed; i++) acceptNumber(list[i], what);
}

function checkData({ levels, times = [0] }: FaceData, isWall: boolean, needed: number): void {
  const what = `a level of the ${isWall ? 'temperature' : 'fluctuations'}`;
  if (!levels?.length) throw new Fault(`this type of boundary needs data, with at least one level.`);
  for (const level of levels) checkOnFace(what, level, needed);
  if (!isWall) return;
  const coldest = levels.flatMap((level) => Array.from(level)).reduce((a, b) => Math.min(a, b));
  acceptNumber(coldest, 'the temperature', POSITIVE);
  if (times.length !== levels.length || !times.every((time, i) => time >= (times[i - 1] ?? -Infinity)))
    throw new Fault(
      `the temperature needs a time for each of its ${levels.length} levels, in increasing order.`,
    );
}

/** A function is checked by its values at the start. */
function checkVarying(condition: BoundaryCondition, points: number): void {
  const { type, varying = {} } = condition;
  const names = VARYING.filter((name) => parametersOf(type).includes(name));
  for (const [name, given] of Object.entries<FaceValues | undefined>(varying)) {
    const usual = [condition[acceptName(name, 'varying number', names)] ?? []].flat();
    if (type === 'sponge') throw new Fault("a sponge's values cannot vary. Write it as a source in WGSL.");
    checkOnFace(`the varying ${name}`, typeof given === 'function' ? given(0) : given, points * usual.length);
  }
}

function schemaOf(type: ZoneType, shape: CaseShape): Schema<Side> {
  const numbers = parametersOf(type).map((name): [string, Schema<unknown>] => {
    const needs = `a ${type} boundary needs ${name}. Give it as { type: '${type}', ${name}: ... }.`;
    const schema = forShape<unknown>(PARAMETERS[name], shape);
    return [name, name === 'velocity' || name === 'scalars' ? schema : v.nonOptional(schema, needs)];
  });
  const table = {
    type: unchecked(),
    axis: numberIn({ whole: true, least: 0, most: shape.ndims - 1 }, 'the axis'),
    side: nameIn(['low', 'high']),
    extent: unchecked(),
    varying: maybe(unchecked()),
    ...Object.fromEntries(numbers),
  };
  return entries(table, { onUnknown: (key, given) => strayKey(type, key, given) });
}

const SCHEMAS = mapValues(ZONE_TYPES, (_, type) => byShape((shape) => schemaOf(type as ZoneType, shape)));

type Context = Pick<Specification, 'grid' | 'nvars' | 'wgsl' | 'source' | 'axisNames' | 'zonePaths'>;

function conditionOf(given: Boundary, family: string, context: Context): BoundaryCondition {
  const { grid, nvars, wgsl, axisNames, source } = context;
  const shape = { ndims: grid.length, nvars };
  const type = typeOf(given, family);
  const numbers = accept(SCHEMAS[type], given, 'the zone', shape);
  const { axis } = numbers;
  const extent = extentOf(given, type === 'sponge' ? undefined : axis, shape.ndims);
  const ends = given.extent && source !== 'module' ? { isOpenEnded: true } : {};
  const condition = Object.assign(numbers, { type, extent }, ends) as BoundaryCondition;

  const { name, data, velocity, temperature, temperature_gradient } = condition;
  const points = product(grid.map((x) => x.length).with(axis, 1));
  const { isWall = false } = ZONE_TYPES[type];
  if (data) checkData(data, isWall, isWall ? points : points * shape.nvars);
  checkVarying(condition, points);
  if ((temperature ?? temperature_gradient) !== undefined && velocity?.[axis] !== 0)
    throw new Fault(
      `a ${type} moves only along itself. Make its velocity along axis ${axisNames[axis]} zero.`,
    );
  const thickness = extent[axis][1] - extent[axis][0];
  if (type === 'sponge' && !(thickness > 0 && thickness < Infinity))
    throw new Fault(
      `a sponge needs an extent along axis ${axisNames[axis]}, from a lower to a higher coordinate.`,
    );
  if (name !== undefined && !declares(wgsl, name))
    throw new Fault(
      `${quote(name)} is no type of boundary, and the case's WGSL has no such function. ${suggest(name, TYPE_NAMES)}`,
    );
  return condition;
}

export const conditionsOf = (
  all: readonly Boundary[],
  family: string,
  context: Context,
): BoundaryCondition[] =>
  all.map((given, i) => blame(context.zonePaths[i], () => conditionOf(given, family, context)));
