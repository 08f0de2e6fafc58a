/** Turns the body of a problem into the facets or the shapes of a case. */

import { blame, CaseError, Fault } from '../../errors.js';
import { isAbsent, isRecord } from '../../input/entries.js';
import { acceptName, keywordIn } from '../../input/options.js';
import type { Body, Shape } from '../../spec/data.js';
import type { Case } from '../case/case.js';
import type { Problem } from './problem.js';

export interface Immersed extends Pick<Case, 'body' | 'shapes'> {
  readonly slips: boolean;
}

const isFacets = (shape: Shape): shape is Body => isRecord(shape) && 'vertices' in shape;

function joined(bodies: readonly Body[]): Body {
  if (bodies.length === 1) return bodies[0];
  return {
    vertices: bodies.flatMap(({ vertices }) => Array.from(vertices)),
    normals: bodies.flatMap(({ vertices, normals }) =>
      Array.from(normals ?? Array(vertices.length / 3).fill(0)),
    ),
  };
}

/** The wall slips if the gas is inviscid, but bare facets on three axes have HyPar's wall, which never does. */
export function immersedOf({ body, domain, physics, solver }: Problem): Immersed {
  if (keywordIn(solver, 'immersed_body') !== undefined)
    throw new CaseError('solver.immersed_body', "is for folders. In a module, write body: stl('wing.stl').");
  const given = body ? [body].flat() : [];
  if (given.length === 0) return { slips: false };
  const shapes = given.map((part) => {
    if (!isRecord(part)) return part;
    const { wall: _, ...shape } = part;
    return shape as Shape;
  });
  const isMeshed = domain.length === 3 && shapes.every(isFacets);
  const isInviscid = !(Number(keywordIn(physics, 'Re')) > 0);
  const slips = blame('body', () => {
    const walls = given.flatMap((part) =>
      isAbsent(part?.wall) ? [] : acceptName(part.wall, 'wall', ['slip', 'noslip', 'auto']),
    );
    const [wall = isMeshed && walls.length === 0 ? 'noslip' : 'auto', other] = new Set(
      walls.filter((one) => one !== 'auto'),
    );
    if (other) throw new Fault('one part slips and another does not. Give all the same wall.');
    return wall === 'auto' ? isInviscid : wall === 'slip';
  });
  return isMeshed ? { body: joined(shapes), slips } : { shapes, slips };
}
