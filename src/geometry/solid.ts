/** The space that closed surfaces enclose: their union, less their cavities. */
import { dot, times } from '../arrays.js';
import { BoxTree } from './box-tree.js';
import { slackOf } from './mesh.js';
import { depthBehind, distance, marginIn, nearestPointOf, polygonOf } from './polygons.js';
import { type Bounds, boundsOf, type Facet, moved, type Point, TOLERANCE, unit } from './vectors.js';

/** Faces touch within this many times the distance at which corners are welded, since each was rounded by itself. */
const CONTACT = 4;

/** Directions in no simple ratio to the axes or to each other. */
const RAYS = times(8, (k) => unit([2, 3, 5].map((prime) => Math.sin((k + 1) * Math.sqrt(prime)))));

export class Solid {
  /** The facets, each with the normal of its own plane. */
  readonly polygons: readonly Facet[];
  readonly bounds: Bounds;
  /** The distance within which faces touch. */
  readonly slack: number;
  /** Finds the numbers of the facets that may touch a box. */
  readonly tree: BoxTree;

  constructor(readonly facets: readonly Facet[]) {
    this.polygons = facets.map(polygonOf);
    this.bounds = boundsOf(facets.flatMap(({ corners }) => corners));
    this.slack = CONTACT * slackOf(facets);
    this.tree = new BoxTree(facets, this.slack);
  }

  /** The winding number: how many solids hold a point. A ray that grazes an edge gives way to a clearer ray. */
  winding(point: Point): number {
    let best = { count: 0, clearance: -1 };
    for (const ray of RAYS) {
      let [count, clearance] = [0, Infinity];
      for (const i of this.tree.along(point, ray)) {
        const polygon = this.polygons[i];
        const cosine = dot(polygon.normal, ray);
        const reach = depthBehind(polygon, point) / cosine;
        if (!(reach > 0 && reach < Infinity)) continue;
        const margin = marginIn(polygon, moved(point, reach, ray));
        if (margin > 0) count += Math.sign(cosine);
        clearance = Math.min(clearance, Math.abs(margin * cosine));
      }
      if (clearance > this.slack) return count;
      if (clearance > best.clearance) best = { count, clearance };
    }
    return best.count;
  }

  /** The winding number just in front of a point of a facet, for side 1, or just behind it, for side -1. */
  windingBeside(point: Point, normal: Point, side: number): number {
    return this.winding(moved(point, side * this.slack, normal));
  }

  /** Whether a point is inside, on the surface, or in the crack that rounding leaves between faces that touch. */
  covers(point: Point): boolean {
    for (const i of this.tree.near(boundsOf([point]))) {
      const polygon = this.polygons[i];
      const gap = distance(nearestPointOf(polygon, point), point);
      if (gap > this.slack) continue;
      if (gap <= TOLERANCE) return true;
      if ([1, -1].every((side) => this.windingBeside(point, polygon.normal, side) > 0)) return true;
    }
    return this.winding(point) > 0;
  }
}
