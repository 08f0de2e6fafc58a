/** The wall of a body: the parts of its facets that the fluid touches, each once. */

import { dot } from '../arrays.js';
import {
  clipped,
  depthBehind,
  distance,
  edgesOf,
  marginIn,
  outlineAcross,
  planeOn,
  type Segment,
  sideFacetsOf,
} from './polygons.js';
import type { Solid } from './solid.js';
import { boundsOf, centreOf, doubleArea, type Facet } from './vectors.js';

/** The lines along which another polygon meets a plane: its edges if it lies in it. */
function traces(other: Facet, plane: Facet, slack: number): Segment[] {
  const points = outlineAcross(other, plane, slack)
    .filter(({ side }) => side === 0)
    .map(({ point }) => point);
  if (points.length < 2) return [];
  const segments: Segment[] = points.length === 2 ? [[points[0], points[1]]] : edgesOf(points);
  return segments.filter(([from, to]) => distance(from, to) > slack);
}

/** The two halves of a polygon that a segment runs into, or else the polygon itself. */
function split(polygon: Facet, segment: Segment, slack: number): Facet[] {
  if (!clipped(segment, sideFacetsOf(polygon), slack / 2)) return [polygon];
  const outline = outlineAcross(polygon, planeOn(segment, polygon.normal), slack / 2);
  if (![1, -1].every((half) => outline.some(({ side }) => side === half))) return [polygon];
  return [1, -1].map((half) => ({
    corners: outline.filter(({ side }) => side !== -half).map(({ point }) => point),
    normal: polygon.normal,
  }));
}

/** What the fluid touches of one facet. Where facets coincide, the first has the wall. */
function wettedParts(solid: Solid, number: number): Facet[] {
  const { polygons, slack } = solid;
  const polygon = polygons[number];
  const sides = sideFacetsOf(polygon);
  const isBeyond = ({ corners }: Facet): boolean =>
    sides.some((side) => corners.every((corner) => depthBehind(side, corner) <= 0));
  const others = solid.tree
    .near(boundsOf(polygon.corners))
    .filter((i) => i !== number && !isBeyond(polygons[i]));
  let pieces = [polygon];
  for (const segment of others.flatMap((i) => traces(polygons[i], polygon, slack)))
    pieces = pieces.flatMap((piece) => split(piece, segment, slack));

  const earlier = others
    .filter((i) => i < number && dot(polygons[i].normal, polygon.normal) > 0)
    .map((i) => polygons[i]);
  const wetted = pieces.filter(({ corners, normal }) => {
    const centre = centreOf(corners);
    const repeats = earlier.some(
      (other) => Math.abs(depthBehind(other, centre)) <= slack && marginIn(other, centre) >= 0,
    );
    return !repeats && solid.windingBeside(centre, normal, 1) <= 0;
  });
  const facet = solid.facets[number];
  if (wetted.length === pieces.length) return [facet];
  return wetted
    .flatMap(({ corners: [apex, ...rest] }) => rest.slice(1).map((corner, i) => [apex, rest[i], corner]))
    .filter((corners) => doubleArea(corners) > slack * slack)
    .map((corners) => ({ corners, normal: facet.normal }));
}

/** A facet that is buried in another solid is left out, and a partly buried facet is cut along that solid. */
export function wallOf(solid: Solid): Facet[] {
  return solid.facets.flatMap((_, number) => wettedParts(solid, number));
}
