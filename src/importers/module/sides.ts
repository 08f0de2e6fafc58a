/** Turns the conditions that a problem gives for its sides into zones. */

import { CaseError, nearestWord, quote, suggest } from '../../errors.js';
import { demand, isAbsent, isRecord } from '../../input/entries.js';
import { blame, Fault } from '../../input/options.js';
import { SIDES } from '../../spec/boundaries/sides.js';
import { ZONE_PARAMETERS, ZONE_TYPES } from '../../spec/boundaries/zone-types.js';
import type { Boundary, Wgsl } from '../../spec/data.js';
import { declaresBoundary } from '../../spec/wgsl/wgsl.js';
import type { Condition, Problem } from './problem.js';
import type { Face } from './varying.js';
import { type NumberContext, numbered, type Unplaced } from './zone-numbers.js';

const CONDITION =
  "the name of a boundary type or of a WGSL function, or an object such as { type: 'reflect' }";

export interface SideContext extends NumberContext {
  readonly grid: readonly Float64Array[];
  readonly wgsl: readonly Wgsl[];
}

export const isCondition = (given: unknown): given is Condition =>
  typeof given === 'string' || (isRecord(given) && 'type' in given);

/** Each side's conditions, and the entry that gives them. */
function bySide(given: unknown, ndims: number): Map<string, readonly [path: string, conditions: unknown]> {
  if (isCondition(given)) return new Map([['all', ['boundaries', given]]]);
  const known = [...new Set(SIDES.slice(0, ndims).flat()), 'all'];
  const entries = Object.entries(given as object);
  for (const [side] of entries) {
    if (known.includes(side)) continue;
    const isOfCondition = nearestWord(side, ['type', 'extent', ...Object.keys(ZONE_PARAMETERS)]);
    const remedy = isOfCondition ? 'If this is one condition, it needs a "type".' : suggest(side, known);
    throw new CaseError('boundaries', `unknown side ${quote(side)}. ${remedy}`);
  }
  const named = entries.filter(([, conditions]) => !isAbsent(conditions));
  return new Map(named.map(([side, conditions]) => [side, [`boundaries.${side}`, conditions]]));
}

/** The user's function goes before a type of the same name, which may have been added since it was written. */
function typeOf(name: string, wgsl: readonly Wgsl[]): Pick<Boundary, 'type' | 'name'> {
  return Object.hasOwn(ZONE_TYPES, name) && !declaresBoundary(wgsl, name)
    ? { type: name as Boundary['type'] }
    : { type: 'custom', name };
}

function zoneOf(given: Condition, face: Face, problem: Problem, context: SideContext): Unplaced {
  const { wgsl } = context;
  const condition = typeof given === 'string' ? typeOf(given, wgsl) : given;
  demand(isRecord(condition), face.path, CONDITION, condition);
  return blame(face.path, () => {
    const { type, name, extent } = condition as Unplaced;
    if (type === undefined) {
      const keys = Object.keys(condition).join(', ') || 'nothing';
      throw new Fault(`a condition needs a "type", but has only: ${keys}.`);
    }
    const named = declaresBoundary(wgsl, type) && name === undefined ? typeOf(type, wgsl) : { type };
    return numbered({ ...condition, ...named }, { ...face, extent }, problem, context);
  });
}

/** The zones, and the entry that gives each. */
export function zonesOf(problem: Problem, context: SideContext): { zones: Boundary[]; entries: string[] } {
  const { boundaries = 'periodic', domain } = problem;
  if (context.medium.symmetry && !problem.boundaries)
    throw new CaseError(
      'boundaries',
      "a radius cannot be periodic, which is the default. Give some, as in boundaries: 'extrapolate'.",
    );
  const sides = bySide(boundaries, domain.length);
  if (context.medium.symmetry && domain[0][0] === 0 && !sides.has('left'))
    sides.set('left', ['boundaries', { type: 'symmetry' }]);
  const [zones, entries]: [Boundary[], string[]] = [[], []];
  for (const [axis, [both, ...faces]] of SIDES.slice(0, domain.length).entries()) {
    for (const [high, face] of faces.entries()) {
      const [path, given] = sides.get(face) ?? sides.get(both) ?? sides.get('all') ?? ['', []];
      for (const [i, condition] of [given].flat().entries()) {
        const entry = Array.isArray(given) ? `${path}[${i}]` : path;
        const side = high ? 'high' : 'low';
        const zone = zoneOf(
          condition as Condition,
          {
            axis,
            side,
            domain,
            grid: context.grid,
            path: entry,
            isRadial: context.medium.symmetry !== undefined,
          },
          problem,
          context,
        );
        if ((zone.axis ?? axis) !== axis || (zone.side ?? side) !== side) {
          const unused = 'axis and side are not used in a condition.';
          throw new CaseError(entry, `${unused} Name the side, as in { left: 'reflect' }.`);
        }
        zones.push({ ...zone, axis, side });
        entries.push(entry);
      }
    }
  }
  return { zones, entries };
}
