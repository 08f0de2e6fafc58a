/** Finds the conditions of each side of a problem. */

import { blame, CaseError, nearestWord, suggest } from '../../errors.js';
import { isAbsent, isRecord, parse, shaped, unknownKey } from '../../input/entries.js';
import { SIDES, type SideName } from '../../spec/boundaries/sides.js';
import { type Boundary, ZONE_KEYS } from '../case/boundaries.js';
import { boundaryOf, type StatesOfProblem } from './conditions.js';
import type { Condition, Problem } from './problem.js';

const CONDITION = shaped<Condition>(
  "the name of a boundary type or of a WGSL function, or an object such as { type: 'reflect' }",
  (given) => typeof given === 'string' || isRecord(given),
);

export const isCondition = (given: unknown): given is Condition =>
  typeof given === 'string' || (isRecord(given) && 'type' in given);

/** Each side's conditions, and the entry that gives them. */
function bySide(problem: Problem): Map<SideName, readonly [path: string, conditions: unknown]> {
  const { boundaries = 'periodic', domain } = problem;
  if (isCondition(boundaries)) return new Map([['all', ['boundaries', boundaries]]]);
  const known: string[] = [...new Set(SIDES.slice(0, domain.length).flat()), 'all'];
  const stray = Object.keys(boundaries).find((side) => !known.includes(side));
  if (stray !== undefined) {
    const remedy = nearestWord(stray, ZONE_KEYS)
      ? 'If this is one condition, it needs a "type".'
      : suggest(stray, known);
    throw new CaseError('boundaries', unknownKey('side', stray, remedy));
  }
  const named = Object.entries(boundaries).filter(([, conditions]) => !isAbsent(conditions));
  return new Map(named.map(([side, conditions]) => [side as SideName, [`boundaries.${side}`, conditions]]));
}

/** The boundaries of the case, each under the entry that gives it. */
export function boundariesOf(reader: StatesOfProblem): [path: string, boundary: Boundary][] {
  const { problem, medium } = reader;
  if (medium.symmetry && !problem.boundaries)
    throw new CaseError(
      'boundaries',
      "a radius cannot be periodic, which is the default. Give some, as in boundaries: 'extrapolate'.",
    );
  const sides = bySide(problem);
  if (medium.symmetry && problem.domain[0][0] === 0 && !sides.has('left'))
    sides.set('left', ['boundaries', { type: 'symmetry' }]);
  return SIDES.slice(0, problem.domain.length).flatMap(([both, ...names], axis) =>
    (['low', 'high'] as const).flatMap((side, end) => {
      const [entry, given] = sides.get(names[end]) ?? sides.get(both) ?? sides.get('all') ?? ['', []];
      return [given].flat().map((condition, i): [string, Boundary] => {
        const path = Array.isArray(given) ? `${entry}[${i}]` : entry;
        const checked = parse(CONDITION, condition, path);
        return [path, blame(path, () => boundaryOf(checked, { axis, side }, path, reader))];
      });
    }),
  );
}
