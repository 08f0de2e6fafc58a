/** Judges whether a precision holds what kernels read beside the state: constants, coordinates and the time. */

import type { Precision } from '../../api.js';
import { largestOf, product } from '../../arrays.js';
import { buffersOf } from '../../backends/backend.js';
import { termsOf } from '../../compiler/graph.js';
import type { Schedule } from '../../compiler/instructions.js';
import { rootsOf } from '../../compiler/kernel.js';
import type { Access } from '../../compiler/memory.js';
import { literalsIn } from '../../compiler/program.js';
import { usesOf } from '../../compiler/uses.js';
import type { Workspace } from '../../kernels/workspace.js';
import { positionOf } from '../../mesh/layout.js';
import type { Setup } from '../../setup/setup.js';
import {
  beyondRange,
  F32_EPSILON,
  GREATEST_F32,
  LEAST_F32,
  rough,
  type Shortfall,
  SQUARABLE,
} from './resolution.js';

/** Rounding may move a point by this part of a cell, and a moment by these parts of a step and of the run. */
const [OF_CELL, OF_STEP, OF_RUN] = [0.01, 0.1, 1e-4];

/** `mixed` rounds a coordinate or a time to f32 wherever that only goes into a coefficient. */
const roundsOperands = (precision: Precision): boolean => precision === 'f32' || precision === 'mixed';

function readsCoordinate({ metrics, block }: Workspace, kernels: readonly Schedule[], axis: number): boolean {
  const first = positionOf(metrics[axis], 0, block.known.start);
  const reads = ({ buffer, base }: Access): boolean =>
    buffer === metrics[axis].buffer && base >= first && base < first + block.known.size[axis];
  return kernels.flatMap(usesOf).some(({ access }) => reads(access));
}

function amongConstants(constants: readonly number[]): Shortfall | undefined {
  const odd = constants
    .map(Math.abs)
    .find((size) => (size > GREATEST_F32 && size < Infinity) || (size > 0 && size < LEAST_F32));
  return odd ? beyondRange(`the equations have a constant of ${rough(odd)}`) : undefined;
}

/** For a member of a batch, whose kernels load its constants. */
export const memberShortfall = ({ wgsl, physics }: Setup): Shortfall | undefined =>
  amongConstants([...wgsl.flatMap(literalsIn), ...Object.values(physics.constants ?? {}).flat()].map(Number));

/** What the kernels of this rank show. */
export function operandShortfall(space: Workspace, kernels: readonly Schedule[]): Shortfall | undefined {
  const { grid, target } = space;
  const folded = kernels.flatMap(({ kernel }) =>
    termsOf(rootsOf(kernel)).flatMap((term) => (term.op === 'constant' ? term.value : [])),
  );
  const tables = buffersOf(kernels).flatMap(({ initial }) => initial.map(({ values }) => largestOf(values)));
  const odd = amongConstants([...folded, ...tables]);
  if (odd) return odd;
  const spacings = grid.coordinates.map((x, axis) =>
    x.reduce((least, _, i) => Math.min(least, grid.spacing(axis, i)), Infinity),
  );
  const isBeyond = (value: number, bound: number): boolean => value > bound || value < 1 / bound;
  if (spacings.some((spacing) => isBeyond(spacing, SQUARABLE)) || isBeyond(product(spacings), SQUARABLE ** 2))
    return beyondRange(`a cell measures ${spacings.map(rough).join(' x ')}`);
  for (const [axis, spacing] of spacings.entries()) {
    const size = largestOf(grid.coordinates[axis]);
    const isBlurred = roundsOperands(target.precision) && F32_EPSILON * size > OF_CELL * spacing;
    const cause = `the equations read coordinates of ${rough(size)}, in cells of ${rough(spacing)}`;
    if (isBlurred && readsCoordinate(space, kernels, axis)) return { needs: 'df64', cause };
  }
  return undefined;
}

/** For kernels that read the time, given the longest step so far. */
export function timeShortfall(
  { timing }: Setup,
  precision: Precision,
  time: number,
  dt: number,
): Shortfall | undefined {
  const allowed = Math.min(OF_STEP * dt, OF_RUN * (timing.end - timing.start));
  if (!roundsOperands(precision) || dt === 0 || F32_EPSILON * Math.abs(time) <= allowed) return undefined;
  return { needs: 'df64', cause: `the equations read a time of ${rough(time)}, in steps of ${rough(dt)}` };
}
