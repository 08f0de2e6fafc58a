/** Finds where the initial magnetic field threads a wall. A perfect conductor keeps it so for all time. */

import { type Grid, withRange } from '../mesh/grid.js';
import { type GridArray, valuesIn } from '../mesh/grid-array.js';
import type { Zone } from '../spec/boundaries/coverage.js';

/** The places of the field and of the energy among a plasma's variables. */
const [FIELD, ENERGY, NVARS] = [4, 7, 8];
/** A field below this fraction of the root of the energy is rounding. */
const NEGLIGIBLE = 1e-6;

/** Gives a plasma's wall its data: the normal field, continued to the face. That counts as 0 unless it is more than half of the field next to it. */
export function withThreading(zone: Zone, grid: Grid, initial: GridArray): Zone {
  const { type, axis, side } = zone;
  if (type !== 'solid-wall') return zone;
  const [first, second] = [0, 1].map((depth) => {
    const index = side === 'low' ? depth : grid.size[axis] - 1 - depth;
    return valuesIn(initial, grid.size, withRange(grid.interior, axis, index, 1));
  });
  const normal = new Float64Array(first.length / NVARS).map((_, point) => {
    const [near, far] = [first, second].map((layer) => layer[point * NVARS + FIELD + axis]);
    const onFace = near + (near - far) / 2;
    const rounding = NEGLIGIBLE * Math.sqrt(first[point * NVARS + ENERGY]);
    return Math.abs(near) > rounding && onFace / near > 0.5 ? onFace : 0;
  });
  return { ...zone, data: { levels: [normal] } };
}
