/** Decides which side of each facet is outside, and so which shells are solids and which are cavities. */

import { maxIndex } from 'd3-array';
import { dot, sum, times } from '../arrays.js';
import { Fault, type Notify } from '../errors.js';
import { CUES, type Cue, type Triangle, type TriangleMesh } from './mesh.js';
import { closingWeights, type Shell, type SurfacePatch, shellsOf } from './shells.js';
import { Solid } from './solid.js';
import {
  areaVector,
  type Bounds,
  boundsOf,
  centreOf,
  describePoint,
  doubleArea,
  type Facet,
  minus,
  unit,
} from './vectors.js';

/** One way to close a shell. */
interface Closure {
  readonly shell: Shell;
  readonly cue: Cue;
  readonly weights: readonly number[];
  /** Negative for a cavity. */
  readonly volume: number;
}

interface WeightedTriangle {
  readonly triangle: Triangle;
  readonly weight: number;
}

const weighted = ({ shell, weights }: Pick<Closure, 'shell' | 'weights'>): WeightedTriangle[] =>
  shell.flatMap(({ members }, i) =>
    members.map(({ triangle, sign }) => ({ triangle, weight: sign * weights[i] })),
  );

/** A triangle as a facet that faces outwards, once for each solid that ends at it. */
export function outwardFacets({ stored: { corners } }: Triangle, weight: number): Facet[] {
  const facet = { corners, normal: unit(areaVector(corners)).map((part) => Math.sign(weight) * part) };
  return times(Math.abs(weight), () => facet);
}

const enclosedBy = (triangles: readonly WeightedTriangle[]): Solid =>
  new Solid(triangles.flatMap(({ triangle, weight }) => outwardFacets(triangle, weight)));

const placeOf = ({ stored }: Triangle): string => describePoint(centreOf(stored.corners));

const scaled = (closure: Closure, factor: number): Closure => ({
  ...closure,
  weights: closure.weights.map((weight) => factor * weight),
  volume: factor * closure.volume,
});

const outward = (closure: Closure): Closure => scaled(closure, Math.sign(closure.volume));

/** A shell turned inwards. It is repeated as often as its host, so that a second copy of the outside does not fill it. */
function cavityIn(host: Closure, cavity: Closure): Closure {
  const [outer, inner] = [host, cavity].map(({ weights }) =>
    weights.reduce((least, weight) => Math.min(least, Math.abs(weight) || Infinity), Infinity),
  );
  return scaled(cavity, -Math.ceil(outer / inner));
}

/** The winding numbers on both sides of a patch, at its largest triangle. */
function windingsAt(solid: Solid, { members }: SurfacePatch): number[] {
  const all = members.map(({ triangle }) => triangle.stored.corners);
  const corners = all[maxIndex(all, doubleArea)];
  return [1, -1].map((side) => solid.windingBeside(centreOf(corners), unit(areaVector(corners)), side));
}

/** How a cue closes a shell, or the reason why it does not. */
function closureOf(shell: Shell, cue: Cue): Closure | string {
  const weights = closingWeights(shell, cue);
  const first = shell[0].members[0].triangle;
  if (!weights)
    return `the facets round ${placeOf(first)} do not fit together as closed solids. Repair the mesh.`;
  const [origin] = first.stored.corners;
  const cones = weighted({ shell, weights }).map(
    ({ triangle: { stored }, weight }) =>
      weight * dot(minus(stored.corners[0], origin), areaVector(stored.corners)),
  );
  const closure = { shell, cue, weights, volume: sum(cones) / 6 };
  const sheet = (triangle: Triangle): string =>
    `the surface is open: the facet at ${placeOf(triangle)} encloses nothing. Give it a thickness, or remove it.`;
  if (closure.volume === 0) return sheet(first);
  if (shell.length === 1) return closure;
  const solid = enclosedBy(weighted(outward(closure)));
  for (const [i, patch] of shell.entries()) {
    const windings = windingsAt(solid, patch);
    const { triangle } = patch.members[0];
    if (Math.min(...windings) < 0)
      return `a part of the surface is inside out, at ${placeOf(triangle)}. Turn all facets outwards.`;
    if (weights[i] === 0 && Math.max(...windings) === 0) return sheet(triangle);
  }
  return closure;
}

interface Closures {
  readonly all: readonly Closure[];
  /** The closure that encloses most, so has no solid turned against another. Its volume is positive. */
  readonly fullest: Closure;
  readonly bounds: Bounds;
  /** What the fullest closure encloses, once that has been asked. */
  solid?: Solid;
}

function closuresOf(shell: Shell): Closures {
  const tried = CUES.map((cue) => closureOf(shell, cue));
  const all = tried.filter((closure) => typeof closure !== 'string');
  if (all.length === 0) throw new Fault(tried[0] as string);
  const [fullest] = all.map(outward).sort((a, b) => b.volume - a.volume);
  return {
    all,
    fullest,
    bounds: boundsOf(weighted(fullest).flatMap(({ triangle }) => triangle.stored.corners)),
  };
}

const mistakesOf = (triangles: readonly WeightedTriangle[], cue: Cue): number =>
  triangles.filter(({ triangle, weight }) => weight * triangle.votes[cue] < 0).length;

/** Whether a triangle faces into the body by its corners, and its normal does not say otherwise. */
const isTurned = ({ triangle: { votes }, weight }: WeightedTriangle): boolean =>
  weight * votes.corners < 0 && weight * votes.normals <= 0;

function encloses(outer: Closures, inner: Closures): boolean {
  if (outer.bounds.some(([low, high], axis) => inner.bounds[axis][0] < low || inner.bounds[axis][1] > high))
    return false;
  outer.solid ??= enclosedBy(weighted(outer.fullest));
  return weighted(inner.fullest).every(({ triangle: { stored } }) =>
    [stored.corners[0], centreOf(stored.corners)].every((point) => outer.solid?.covers(point)),
  );
}

/**
 * The weight of each triangle. A shell in the fluid is a solid, whatever its cues say. One within a solid is a cavity
 * if it faces inwards. Where its cues differ, the cue with fewer mistakes on it and on the larger solids decides.
 */
export function orient(mesh: TriangleMesh, warn: Notify): Map<Triangle, number> {
  const shells = shellsOf(mesh)
    .map(closuresOf)
    .sort((a, b) => b.fullest.volume - a.fullest.volume);

  const mistakes = { corners: 0, normals: 0 };
  const sides: number[] = [];

  /** The solid that a shell is a cavity in, if any. */
  function hostOf(inner: Closures): Closures | undefined {
    const opinions = inner.all.map((closure) => ({
      side: Math.sign(closure.volume),
      doubt: mistakes[closure.cue] + mistakesOf(weighted(closure), closure.cue),
    }));
    if (opinions.every(({ side }) => side > 0)) return undefined;
    const around = [...sides.keys()].filter((i) => encloses(shells[i], inner));
    if (sum(around.map((i) => sides[i])) <= 0) return undefined;
    const [best, other] = opinions.sort((a, b) => a.doubt - b.doubt);
    if (other && other.side !== best.side && other.doubt === best.doubt) {
      const place = placeOf(inner.fullest.shell[0].members[0].triangle);
      const problem = `the normals and the corners of the inner surface at ${place} face opposite ways.`;
      throw new Fault(
        `${problem} So it could be a cavity or a solid. Compute the normals again, or remove it.`,
      );
    }
    return best.side > 0 ? undefined : shells[around.findLast((i) => sides[i] > 0) ?? 0];
  }

  const triangles = shells.flatMap((closures) => {
    const host = hostOf(closures);
    const chosen = weighted(host ? cavityIn(host.fullest, closures.fullest) : closures.fullest);
    sides.push(host ? -1 : 1);
    for (const cue of CUES) mistakes[cue] += mistakesOf(chosen, cue);
    return chosen;
  });
  const turned = triangles.filter(isTurned);
  const largest = weighted(shells[0].fullest).filter(({ weight }) => weight !== 0);
  if (largest.every(isTurned))
    throw new Fault('the surface is inside out: its normals point into the body. Turn them outwards.');
  if (turned.length > 0) {
    const first = placeOf(turned[0].triangle);
    warn(`facets that face into the body are turned outwards: ${turned.length}, the first at ${first}.`);
  }
  return new Map(triangles.map(({ triangle, weight }) => [triangle, weight]));
}
