/** Splits a mesh into shells, and finds how often and which way round each facet must count to close them. */

import { cached, sum } from '../arrays.js';
import type { Cue, Edge, Triangle, TriangleMesh } from './mesh.js';
import { doubleArea } from './vectors.js';

/** Triangles joined by edges that only two share, so that the outside of any triangle decides the outside of all. */
export interface SurfacePatch {
  /** The sign is 1 for a triangle whose front is the patch's front, and -1 for the rest. */
  readonly members: { readonly triangle: Triangle; readonly sign: number }[];
  /** Its boundary: how often it goes along each edge, less how often against it. */
  readonly rim: Map<Edge, number>;
}

/** Patches joined by their rims. A lone solid is one patch. Solids that share a face are one shell. */
export type Shell = readonly SurfacePatch[];

function patchesOf({ triangles, edges }: TriangleMesh): SurfacePatch[] {
  const neighbours = triangles.map((): { next: number; turn: number }[] => []);
  for (const { uses } of edges) {
    if (uses.length !== 2) continue;
    const turn = -uses[0].direction * uses[1].direction;
    for (const k of [0, 1]) neighbours[uses[k].triangle].push({ next: uses[1 - k].triangle, turn });
  }
  const patches: SurfacePatch[] = [];
  const owners = new Int32Array(triangles.length);
  const signs = new Int8Array(triangles.length);
  for (const seed of triangles.keys()) {
    if (signs[seed] !== 0) continue;
    signs[seed] = 1;
    const reached = [seed];
    for (const i of reached) {
      owners[i] = patches.length;
      for (const { next, turn } of neighbours[i]) {
        if (signs[next] !== 0) continue;
        signs[next] = turn * signs[i];
        reached.push(next);
      }
    }
    const members = reached.map((i) => ({ triangle: triangles[i], sign: signs[i] }));
    patches.push({ members, rim: new Map() });
  }
  for (const edge of edges) {
    for (const { triangle, direction } of edge.uses) {
      const { rim } = patches[owners[triangle]];
      const turns = (rim.get(edge) ?? 0) + direction * signs[triangle];
      if (turns === 0) rim.delete(edge);
      else rim.set(edge, turns);
    }
  }
  return patches;
}

export function shellsOf(mesh: TriangleMesh): Shell[] {
  const left = new Set(patchesOf(mesh));
  const meeting = new Map<Edge, SurfacePatch[]>();
  for (const patch of left) for (const edge of patch.rim.keys()) cached(meeting, edge, () => []).push(patch);
  const shells: Shell[] = [];
  for (const seed of left) {
    left.delete(seed);
    const shell = [seed];
    for (const { rim } of shell)
      for (const edge of rim.keys())
        shell.push(...(meeting.get(edge) ?? []).filter((next) => left.delete(next)));
    shells.push(shell);
  }
  return shells;
}

/** A patch is there as often as its rarest triangle. More copies of the others are mere repeats. */
const copiesOf = ({ members }: SurfacePatch): number =>
  members.reduce((least, { triangle }) => Math.min(least, triangle.copies), Infinity);

/** The median of a cue's votes on a patch. Where no normal names a side, the corners do. */
function votedWeight(patch: SurfacePatch, cue: Cue): number {
  const copies = copiesOf(patch);
  const rarest = patch.members.filter(({ triangle }) => triangle.copies === copies);
  const sound = rarest.filter(({ triangle }) => triangle.soundNormals === copies);
  const [voters, by]: [typeof rarest, Cue] =
    cue === 'normals' && sound.length > 0 ? [sound, 'normals'] : [rarest, 'corners'];
  const votes = voters.map(({ triangle, sign }) => sign * triangle.votes[by]).sort((a, b) => a - b);
  return votes[votes.length >> 1];
}

const areaOf = ({ members }: SurfacePatch): number =>
  sum(members.map(({ triangle }) => doubleArea(triangle.stored.corners)));

/**
 * A patch's weight counts the solids that end at its front, less those that end at its back.
 * These are weights with which all rims cancel, or nothing if none are found. They start from a cue's votes. Then the patch
 * whose change closes the most edges is changed, the smallest of equals, until none is open.
 */
export function closingWeights(shell: Shell, cue: Cue): number[] | undefined {
  const weights = shell.map((patch) => votedWeight(patch, cue));
  // A closed patch with as many copies facing in as out is a solid that was saved with two-sided facets.
  if (shell[0].rim.size === 0) return [weights[0] || 1];
  const gaps = new Map<Edge, number>();
  const gapAt = (edge: Edge): number => gaps.get(edge) ?? 0;
  function shift({ rim }: SurfacePatch, change: number): void {
    for (const [edge, turns] of rim) {
      gaps.set(edge, gapAt(edge) + change * turns);
      if (gapAt(edge) === 0) gaps.delete(edge);
    }
  }
  for (const [i, patch] of shell.entries()) shift(patch, weights[i]);
  const choices = shell.map((patch) => ({ rim: [...patch.rim], most: copiesOf(patch), area: areaOf(patch) }));
  while (gaps.size > 0) {
    let best = { patch: -1, change: 0, gain: 0, area: 0 };
    for (const [patch, { rim, most, area }] of choices.entries()) {
      const changes = rim.filter(([edge]) => gaps.has(edge)).map(([edge, turns]) => -gapAt(edge) / turns);
      for (const change of new Set(changes)) {
        if (!Number.isInteger(change) || Math.abs(weights[patch] + change) > most) continue;
        const gain = sum(
          rim.map(([edge, turns]) => Math.abs(gapAt(edge)) - Math.abs(gapAt(edge) + change * turns)),
        );
        if (gain > best.gain || (gain === best.gain && area < best.area))
          best = { patch, change, gain, area };
      }
    }
    if (best.patch < 0) return undefined;
    weights[best.patch] += best.change;
    shift(shell[best.patch], best.change);
  }
  return weights;
}
