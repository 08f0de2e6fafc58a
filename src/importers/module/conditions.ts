/** Turns a module's condition, with its states and functions, into a boundary of a case. */

import { chunks, denseStrides, forEachIndex, mapValues, product } from '../../arrays.js';
import { Fault, nearestWord, quote } from '../../errors.js';
import { isAbsent } from '../../input/entries.js';
import { accept, acceptNumber, forShape, reals } from '../../input/options.js';
import type { Side } from '../../mesh/block.js';
import type { Medium } from '../../physics/fluids/fluid.js';
import { type Derived, readings } from '../../physics/fluids/measures.js';
import { primitivesOf } from '../../physics/fluids/primitives.js';
import { SIDES } from '../../spec/boundaries/sides.js';
import { VARYING, type VaryingName } from '../../spec/boundaries/zone-types.js';
import { declaresBoundary } from '../../spec/wgsl/wgsl.js';
import { type Boundary, PARAMETERS, parametersFor, TYPE_NAMES, ZONE_KEYS } from '../case/boundaries.js';
import type { Condition, Place, Problem, Values } from './problem.js';
import type { StateReader } from './states.js';
import { type Lister, type SidePatch, varyingOf } from './varying.js';

/** What reading the states of a problem takes. */
export interface StatesOfProblem {
  readonly problem: Problem;
  readonly grid: Float64Array[];
  readonly medium: Medium;
  /** Gives the reader of the states of an entry. */
  statesOf(path: string, of?: Medium): StateReader;
}

type Keys = Record<string, unknown>;

const LISTS: readonly VaryingName[] = ['values', 'velocity', 'gradient', 'scalars'];

/** A copy of the condition as an object. The user's function goes before a type of the same name, which may be newer. */
function keysOf(given: Condition, { wgsl = [] }: Problem): Keys {
  const keys: Keys = typeof given === 'string' ? { type: given } : { ...given };
  const { type, name } = keys as Partial<Boundary>;
  if (type === undefined)
    throw new Fault(
      `a condition needs a "type", but has only: ${Object.keys(keys).join(', ') || 'nothing'}.`,
    );
  const isOwn =
    declaresBoundary([wgsl].flat(), type) || (typeof given === 'string' && !TYPE_NAMES.includes(type));
  return isOwn && name === undefined ? { ...keys, type: 'custom', name: type } : keys;
}

/** Takes some keys out of a condition, and makes one value of them. It is a function if any of them is. */
function gathered(entries: Keys, keys: readonly string[], join: (parts: Keys) => unknown): unknown {
  const parts = Object.fromEntries(
    keys.flatMap((key) => (isAbsent(entries[key]) ? [] : [[key, entries[key]]])),
  );
  for (const key of keys) delete entries[key];
  const functions = Object.values(parts).filter((part) => typeof part === 'function');
  if (functions.length === 0) return Object.keys(parts).length > 0 ? join(parts) : undefined;
  const at = (place: Place): unknown =>
    join(mapValues(parts, (part) => (typeof part === 'function' ? part(place) : part)));
  return functions.find(({ length }) => length > 1) ?? at;
}

/** A state, or an inflow's scalars, may stand among the keys of the condition. This puts them under one key. */
function regroup(keys: Keys, medium: Medium): void {
  const type = TYPE_NAMES.find((name) => name === keys.type);
  const parameters = type ? parametersFor(type) : [];
  const { scalars = [] } = medium;
  if (parameters.includes('values')) keys.values ??= gathered(keys, primitivesOf(medium), (state) => state);
  if (parameters.includes('scalars'))
    keys.scalars ??= gathered(keys, scalars, (parts) => scalars.map((name) => parts[name] ?? 0));
  for (const key of Object.keys(keys)) {
    const meant = ZONE_KEYS.includes(key) ? undefined : nearestWord(key, scalars);
    if (meant && meant !== key) throw new Fault(`unknown scalar ${quote(key)}. Did you mean "${meant}"?`);
  }
}

/** The initial state next to a face. */
const initialBeside =
  ({ initial }: Problem, { grid, axis, side }: SidePatch) =>
  (place: Place): Values =>
    initial(
      ...grid.map((x, other) =>
        other === axis ? x[side === 'low' ? 0 : x.length - 1] : place[SIDES[other][0] as keyof Place],
      ),
    );

/** A step of the pressure that is this part of its range along a side, and this part of itself, is a jump. */
const [JUMP_OF_RANGE, JUMP_OF_PRESSURE] = [0.5, 0.01];

/** A side that takes the initial state for undisturbed is wrong where a shock or a rarefaction will run along it. */
function checkUndisturbed(values: ArrayLike<number>, { grid, axis }: SidePatch, medium: Medium): void {
  const pressureOf = readings([], medium, grid.length).get('pressure') as Derived;
  const size = grid.map((x) => x.length).with(axis, 1);
  const pressures = chunks(Array.from(values), values.length / product(size)).map((u) => pressureOf(u));
  const range = pressures.reduce((a, b) => Math.max(a, b)) - pressures.reduce((a, b) => Math.min(a, b));
  const strides = denseStrides(size);
  forEachIndex(size, (index, point) => {
    for (const [other, i] of index.entries()) {
      const step =
        i > 0 && size[other] > 4 ? Math.abs(pressures[point] - pressures[point - strides[other]]) : 0;
      if (step > Math.max(JUMP_OF_RANGE * range, JUMP_OF_PRESSURE * pressures[point]))
        throw new Fault(
          `the initial pressure jumps along this side, at ${SIDES[other][0]} = ${Number(grid[other][i].toPrecision(6))}, so the gas beyond it ` +
            'will not stay undisturbed. Choose extrapolate for a side that a wave runs along, or give the values outside.',
        );
    }
  });
}

/** One number is the velocity along the first axis. */
const velocityOf = (given: unknown, { grid }: SidePatch): unknown =>
  typeof given === 'number' ? grid.map((_, axis) => (axis ? 0 : given)) : given;

function listerOf(name: VaryingName, patch: SidePatch, states: StateReader): Lister {
  if (name === 'values')
    return (value) => states(value as Values).map((part) => acceptNumber(part, 'a variable'));
  const option = name === 'gradient' || name === 'scalars' ? reals(undefined) : PARAMETERS[name];
  const schema = forShape<number | readonly number[]>(option, { ndims: patch.grid.length, nvars: 0 });
  return (value) => {
    const given = name === 'velocity' ? velocityOf(value, patch) : value;
    const numbers = accept(schema, given ?? Number.NaN, 'it');
    return typeof numbers === 'number' ? [numbers] : numbers;
  };
}

/** The importer of the case checks the numbers that are constant. */
export function boundaryOf(given: Condition, face: Side, path: string, reader: StatesOfProblem): Boundary {
  const { problem, grid, medium } = reader;
  const keys = keysOf(given, problem);
  if ((keys.axis ?? face.axis) !== face.axis || (keys.side ?? face.side) !== face.side)
    throw new Fault("axis and side are not used in a condition. Name the side, as in { left: 'reflect' }.");
  const extent = keys.extent as SidePatch['extent'];
  const patch = { extent, path, grid, domain: problem.domain, isRadial: Boolean(medium.symmetry), ...face };
  const states = reader.statesOf(path);
  regroup(keys, medium);
  const takesInitial = keys.type === 'non-reflecting' && keys.values === undefined;
  if (takesInitial) keys.values = initialBeside(problem, patch);

  const varying: Boundary['varying'] = {};
  for (const name of VARYING) {
    const value = keys[name];
    if (typeof value === 'function') {
      const at = value as (place: Place) => unknown;
      const { first, values } = varyingOf(name, at, listerOf(name, patch, states), patch);
      keys[name] = LISTS.includes(name) ? first : first[0];
      varying[name] = values;
    } else if (name === 'values' && value !== undefined) keys.values = states(value as Values);
    else if (name === 'velocity' && value !== undefined) keys.velocity = velocityOf(value, patch);
  }
  if (takesInitial && medium.family === 'gas') checkUndisturbed(varying.values as number[], patch, medium);
  if (Object.keys(varying).length > 0) keys.varying = varying;
  return Object.assign(keys, face) as Keys & Boundary;
}
