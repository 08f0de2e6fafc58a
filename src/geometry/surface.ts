/** Checks that triangles enclose a body, and finds which way each faces. */

import { dot, times } from '../arrays.js';
import { Fault, type Notify } from '../errors.js';
import type { Body } from '../spec/data.js';
import { meshOf, type TriangleMesh } from './mesh.js';
import { orient, outwardFacets } from './orientation.js';
import { describePoint, doubleArea, type Facet, lengthOf, type Point } from './vectors.js';

/** Closed surfaces that face outwards. They may overlap, and a facet stands once for each solid that ends at it. */
export type Surface = readonly Facet[];

export interface SurfaceOptions {
  /** Whether a stored normal that fits its corners is kept to the last digit, as HyPar keeps it. */
  readonly keepsNormals?: boolean;
  readonly warn?: Notify;
}

/** How far a stored normal's length, and its part along the true normal, may be from 1. */
const NORMAL_FIT = 1e-3;

function storedFacets({ vertices, normals }: Body): Facet[] {
  const count = vertices?.length / 9;
  if (!Number.isInteger(count) || count < 1 || (normals && normals.length !== 3 * count))
    throw new Fault('a body needs facets, each with 9 numbers for its corners and 3 for its normal.');
  const pointIn = (list: ArrayLike<number>, position: number): Point =>
    [0, 1, 2].map((axis) => list[3 * position + axis]);
  const facets = times(count, (i) => {
    const corners = [0, 1, 2].map((k) => pointIn(vertices, 3 * i + k));
    if (!corners.every((corner) => corner.every(Number.isFinite)))
      throw new Fault(`facet ${i + 1} has a corner that is not finite.`);
    return { corners, normal: normals ? pointIn(normals, i) : [0, 0, 0] };
  });
  return facets.filter(({ corners }) => doubleArea(corners) > 0);
}

function checkClosed({ points, triangles, edges }: TriangleMesh): void {
  if (triangles.length === 0) throw new Fault('no facet has any area.');
  const loose = edges.find(({ uses }) => uses.length === 1);
  if (!loose) return;
  const [from, to] = loose.ends.map((end) => describePoint(points[end]));
  const problem = `the surface is open: the edge from ${from} to ${to} has a facet on one side only.`;
  throw new Fault(`${problem} Close the hole.`);
}

function withStoredNormal(facet: Facet, stored: Point): Facet {
  const cosine = dot(facet.normal, stored);
  const fits = [Math.abs(cosine), lengthOf(stored)].every((size) => Math.abs(size - 1) < NORMAL_FIT);
  return fits ? { corners: facet.corners, normal: stored.map((part) => Math.sign(cosine) * part) } : facet;
}

export function surfaceOf(body: Body, options: SurfaceOptions = {}): Surface {
  const { keepsNormals = true, warn = () => {} } = options;
  const mesh = meshOf(storedFacets(body));
  checkClosed(mesh);
  const weights = orient(mesh, warn);
  return mesh.triangles.flatMap((triangle) => {
    const facets = outwardFacets(triangle, weights.get(triangle) ?? 0);
    return keepsNormals ? facets.map((facet) => withStoredNormal(facet, triangle.stored.normal)) : facets;
  });
}
