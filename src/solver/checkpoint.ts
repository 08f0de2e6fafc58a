/** All that a run needs to go on, on any back end and any number of ranks. */

import type { Evaluations, Precision, Solves } from '../api.js';
import { product } from '../arrays.js';
import type { Backend } from '../backends/backend.js';
import { ShocklineError } from '../errors.js';
import { download, upload } from '../kernels/transfer.js';
import type { Workspace } from '../kernels/workspace.js';
import { relativeTo } from '../mesh/grid.js';
import { type GridArray, valuesIn } from '../mesh/grid-array.js';
import type { RankArray } from '../parallel/gather.js';
import type { Setup } from '../setup/setup.js';
import type { Position } from './control.js';
import type { RoundingRecord } from './diagnostics/resolution.js';

export interface Checkpoint<Values> {
  /** What must be the same in the case that goes on. */
  readonly shape: string;
  readonly position: Position;
  /** For the conservation error: the integrals at the start, and what has left since. */
  readonly integrals: readonly number[];
  readonly outflow: readonly number[];
  readonly evaluations: Evaluations;
  readonly solves?: Solves;
  readonly isSteady?: boolean;
  /** For a run that began on a GPU: the precision that it has reached, and what rounding may have cost it. */
  readonly precision?: Precision;
  readonly rounding?: RoundingRecord;
  /** Why a member of an ensemble has stopped. */
  readonly failure?: string;
  /** Each array lists its values point by point. Double-float has heads and tails, whose sums f64 may not hold. */
  readonly arrays: Readonly<Record<string, readonly Values[]>>;
}

/** An array in a file, which can be read once the size of its grid is known. */
export interface StoredArray {
  readonly length: number;
  on(size: readonly number[]): GridArray;
}

export function shapeOf({ spec, grid, nvars, timing, additive }: Setup): string {
  const steps = additive
    ? ` by ${additive.tolerances.kind === 'petsc' ? "PETSc's options" : 'implicit or super-time-steps'}`
    : '';
  return `${spec.model} with ${nvars} variables on ${grid.size.join(' x ')} points, and ${'dt' in timing ? `dt ${timing.dt}` : 'a CFL number'}${steps}`;
}

export async function saveArrays(
  space: Workspace,
  engine: Backend,
): Promise<Checkpoint<RankArray>['arrays']> {
  const arrays: Record<string, RankArray[]> = {};
  for (const [name, { field, whole, own }] of space.persistent) {
    arrays[name] = [];
    for (const word of ['mixed', 'df64'].includes(engine.info.precision) ? [0, 1] : [undefined]) {
      arrays[name].push({
        size: whole.size,
        box: relativeTo(own, whole),
        values: await download(engine, field, own, undefined, word),
      });
    }
  }
  return arrays;
}

/** Reads all that must be kept. What it gives writes that to a back end of any precision. */
export async function lifted(
  space: Workspace,
  engine: Backend,
): Promise<(to: Workspace, engine: Backend) => void> {
  const arrays = new Map<string, Float64Array>();
  for (const [name, { field, own }] of space.persistent) arrays.set(name, await download(engine, field, own));
  return (to, other) => {
    for (const [name, { field, own }] of to.persistent)
      upload(other, field, own, arrays.get(name) as Float64Array);
  };
}

export function restoreArrays(
  space: Workspace,
  engine: Backend,
  { shape, arrays }: Checkpoint<StoredArray>,
): void {
  const wanted = shapeOf(space.setup);
  if (shape !== wanted)
    throw new ShocklineError(
      `the checkpoint is for ${shape}, but the case is ${wanted}. Undo the change, or start afresh.`,
    );
  for (const [name, { field, whole, own, isOptional }] of space.persistent) {
    if (isOptional && !arrays[name]) continue;
    if (arrays[name]?.[0]?.length !== field.components * product(whole.size)) {
      throw new ShocklineError(
        `the checkpoint lacks the ${name} that this case's schemes need. Undo the change, or start afresh.`,
      );
    }
    const [values, tails] = arrays[name].map((stored) =>
      valuesIn(stored.on(whole.size), whole.size, relativeTo(own, whole)),
    );
    upload(engine, field, own, values, tails);
  }
}
