/** Cylindrical and spherical symmetry. The first axis is the radius, and a cell is a ring or a shell. */
import type { Grid } from './grid.js';

/** The area of the face at the radius r is `angle * r ** power`. */
export const SYMMETRIES = {
  cylindrical: { power: 1, angle: 2 * Math.PI },
  spherical: { power: 2, angle: 4 * Math.PI },
} as const;

export type Symmetry = keyof typeof SYMMETRIES;

/** A face that is nearer to the axis than this part of a cell lies on it. */
const ON_AXIS = 1e-4;

/** The radius of the face below a point. */
export function faceRadius(grid: Grid, index: number): number {
  const radius = grid.face(0, index);
  return Math.abs(radius) < ON_AXIS * grid.spacing(0, index) ? 0 : radius;
}

/** The area of that face, for a unit of length along z. */
export const faceArea = (grid: Grid, symmetry: Symmetry, index: number): number =>
  SYMMETRIES[symmetry].angle * Math.abs(faceRadius(grid, index)) ** SYMMETRIES[symmetry].power;

interface RadialCell {
  /** Its volume, for a unit of length along z. */
  readonly volume: number;
  /** The areas of its inner and its outer face, over its volume. */
  readonly weights: readonly number[];
}

/** Ghost points beyond the axis get the shells of their mirror images. */
export function shellAt(grid: Grid, symmetry: Symmetry, index: number): RadialCell {
  const areas = [index, index + 1].map((face) => faceArea(grid, symmetry, face));
  const volume =
    (areas[1] * faceRadius(grid, index + 1) - areas[0] * faceRadius(grid, index)) /
    (SYMMETRIES[symmetry].power + 1);
  return { volume, weights: areas.map((area) => area / volume) };
}
