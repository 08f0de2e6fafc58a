/** Turns the states and the functions of a boundary condition into the numbers of a zone. */

import { chunks, denseStrides, forEachIndex, mapValues, product } from '../../arrays.js';
import { nearestWord, quote } from '../../errors.js';
import { isAbsent } from '../../input/entries.js';
import { accept, acceptNumber, Fault, reals } from '../../input/options.js';
import { type Derived, type Medium, primitivesOf, readings } from '../../physics/fluids/primitives.js';
import { SIDES } from '../../spec/boundaries/sides.js';
import { VARYING, type VaryingName, ZONE_PARAMETERS, ZONE_TYPES } from '../../spec/boundaries/zone-types.js';
import { ZONE_KEYS } from '../../spec/boundaries/zones.js';
import type { Boundary, FaceValues } from '../../spec/data.js';
import type { Place, Problem, Values } from './problem.js';
import type { StateReader } from './states.js';
import { type Face, varyingOf } from './varying.js';

/** A zone that has yet to get its face. A module may wrongly have named one. */
export type Unplaced = Partial<Boundary> & Pick<Boundary, 'type'>;

export interface NumberContext {
  readonly medium: Medium;
  /** Gives the reader of the states of an entry. */
  statesOf(path: string): StateReader;
}

type Entries = Record<string, unknown>;

const LISTS: readonly VaryingName[] = ['values', 'velocity', 'gradient', 'scalars'];

/** Takes some keys out of a condition, and makes one value of them. That is a function if any of them is. */
function gathered(entries: Entries, keys: readonly string[], join: (parts: Entries) => unknown): unknown {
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

/** A state, or an inflow's scalars, may stand among the keys of the condition. A non-reflecting side defaults to the initial state next to it. */
function regrouped(
  condition: object,
  { grid, axis, side }: Face,
  { initial }: Problem,
  medium: Medium,
): Entries {
  const entries: Entries = { ...condition };
  const type = entries.type as Boundary['type'];
  const { parameters = [] } = Object.hasOwn(ZONE_TYPES, type) ? ZONE_TYPES[type] : {};
  const { scalars = [] } = medium;
  if (parameters.includes('values') && isAbsent(entries.values))
    entries.values = gathered(entries, primitivesOf(medium), (state) => state);
  else if (parameters.includes('density') && scalars.length > 0)
    entries.scalars ??= gathered(entries, scalars, (parts) => scalars.map((name) => parts[name] ?? 0));
  for (const key of Object.keys(entries).filter(
    (one) => !ZONE_KEYS.known.includes(one) && !scalars.includes(one),
  )) {
    const meant = nearestWord(key, scalars);
    if (meant) throw new Fault(`unknown scalar ${quote(key)}. Did you mean "${meant}"?`);
  }
  if (type === 'non-reflecting' && typeof initial === 'function')
    entries.values ??= (place: Place): Values =>
      initial(
        ...grid.map((x, other) =>
          other === axis ? x[side === 'low' ? 0 : x.length - 1] : place[SIDES[other][0] as keyof Place],
        ),
      );
  return entries;
}

/** A step of the pressure that is this part of its range along a side, and this part of itself, is a jump. */
const [JUMP_OF_RANGE, JUMP_OF_PRESSURE] = [0.5, 0.01];

/** A side that takes the initial state for undisturbed is wrong where a shock or a rarefaction will run along it. */
function checkUndisturbed(values: ArrayLike<number>, { grid, axis }: Face, pressureOf: Derived): void {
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

export function numbered(condition: object, face: Face, problem: Problem, context: NumberContext): Unplaced {
  const entries = regrouped(condition, face, problem, context.medium);
  const shape = { ndims: face.grid.length, nvars: 0 };
  const states = context.statesOf(face.path);
  function listed(name: VaryingName, value: unknown): readonly number[] {
    if (name === 'values') return states(value as Values).map((part) => acceptNumber(part, 'a variable'));
    if (name === 'gradient' || name === 'scalars') return accept(reals(undefined), value, 'it');
    if (name === 'velocity' && typeof value === 'number')
      return listed(
        name,
        face.grid.map((_, axis) => (axis ? 0 : value)),
      );
    return [
      accept<number | readonly number[]>(ZONE_PARAMETERS[name], value ?? Number.NaN, 'it', shape),
    ].flat();
  }

  const varying: Partial<Record<VaryingName, FaceValues>> = {};
  for (const name of VARYING) {
    const given = entries[name];
    if (typeof given === 'function') {
      const { first, values } = varyingOf(
        name,
        given as (place: Place) => unknown,
        (value) => listed(name, value),
        face,
      );
      entries[name] = LISTS.includes(name) ? first : first[0];
      varying[name] = values;
    } else if (name === 'values' && given !== undefined) entries.values = states(given as Values);
    else if (name === 'velocity' && typeof given === 'number') entries.velocity = listed(name, given);
  }
  const isByDefault = ['values', ...primitivesOf(context.medium)].every((key) =>
    isAbsent((condition as Entries)[key]),
  );
  if (
    entries.type === 'non-reflecting' &&
    context.medium.family === 'gas' &&
    isByDefault &&
    typeof varying.values === 'object'
  )
    checkUndisturbed(
      varying.values,
      face,
      readings([], context.medium, face.grid.length).get('pressure') as Derived,
    );
  return { ...entries, ...(Object.keys(varying).length > 0 && { varying }) } as Unplaced;
}
