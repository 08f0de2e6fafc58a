/** All that a run needs to go on, on any back end and any number of ranks. */

import type { Evaluations, Precision, Solves } from '../api.js';
import { product } from '../arrays.js';
import { ShocklineError } from '../errors.js';
import { download, upload } from '../kernels/transfer.js';
import { relativeTo } from '../mesh/grid.js';
import { type GridArray, valuesIn } from '../mesh/grid-array.js';
import type { RankArray } from '../parallel/gather.js';
import type { Setup } from '../setup/setup.js';
import type { Position } from './control.js';
import type { RoundingRecord } from './diagnostics/resolution.js';
import type { LoadedMember } from './stepper.js';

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

export function summaryOf({ spec, grid, nvars, timing, additive }: Setup): string {
  const steps = additive
    ? ` by ${additive.tolerances.kind === 'petsc' ? "PETSc's options" : 'implicit or super-time-steps'}`
    : '';
  return `${spec.model} with ${nvars} variables on ${grid.size.join(' x ')} points, and ${'dt' in timing ? `dt ${timing.dt}` : 'a CFL number'}${steps}`;
}

export async function saveArrays({
  stepper,
  engine,
}: LoadedMember): Promise<Checkpoint<RankArray>['arrays']> {
  const arrays: Record<string, RankArray[]> = {};
  for (const [name, { field, whole, own }] of stepper.plan.space.persistent) {
    const [{ size }, box] = [whole, relativeTo(own, whole)];
    arrays[name] = [];
    for (const word of ['mixed', 'df64'].includes(engine.info.precision) ? [0, 1] : [undefined])
      arrays[name].push({ size, box, values: await download(engine, field, own, undefined, word) });
  }
  return arrays;
}

/** Reads all that a member must keep. What it gives writes that back, in whatever precision the member then has. */
export async function lifted(member: LoadedMember): Promise<() => void> {
  const arrays: Record<string, Float64Array> = {};
  for (const [name, { field, own }] of member.stepper.plan.space.persistent)
    arrays[name] = await download(member.engine, field, own);
  return () => {
    for (const [name, { field, own }] of member.stepper.plan.space.persistent)
      upload(member.engine, field, own, arrays[name]);
  };
}

export function restoreArrays(
  { stepper, engine }: LoadedMember,
  { shape, arrays }: Checkpoint<StoredArray>,
): void {
  const { space } = stepper.plan;
  const wanted = summaryOf(space.setup);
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
