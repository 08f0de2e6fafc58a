/** All that a run needs to go on, on any back end. */
import { product } from '../arrays.js';
import type { Backend } from '../backends/backend.js';
import type { Setup } from '../case/setup.js';
import { ShocklineError } from '../errors.js';
import type { Field } from './field.js';
import type { Position } from './stepper.js';
import { download, upload } from './transfer.js';
import type { Workspace } from './workspace.js';

export interface Checkpoint {
  /** What must be the same in the case that goes on. */
  readonly shape: string;
  readonly position: Position;
  /** For the conservation error: the integrals at the start, and what has left since. */
  readonly integrals: readonly number[];
  readonly outflow: readonly number[];
  /** Each array lists its values point by point. Double-float has heads and tails, whose sums f64 may not hold. */
  readonly arrays: Readonly<Record<string, readonly Float64Array[]>>;
}

export function shapeOf({ solver, grid, nvars, timing }: Setup): string {
  return `${solver.model} with ${nvars} variables on ${grid.size.join(' x ')} points, and ${'dt' in timing ? `dt ${timing.dt}` : 'a CFL number'}`;
}

function arraysOf(space: Workspace): [string, { field: Field; size: readonly number[] }][] {
  return [['state', { field: space.state, size: space.grid.size }], ...space.persistent];
}

export async function saveArrays(space: Workspace, engine: Backend): Promise<Checkpoint['arrays']> {
  const arrays: Record<string, Float64Array[]> = {};
  for (const [name, { field, size }] of arraysOf(space)) {
    arrays[name] = [];
    for (const word of engine.info.precision === 'df64' ? [0, 1] : [undefined]) {
      arrays[name].push(await download(engine, field, size, undefined, word));
    }
  }
  return arrays;
}

export function restoreArrays(space: Workspace, engine: Backend, { shape, arrays }: Checkpoint): void {
  const wanted = shapeOf(space.setup);
  if (shape !== wanted)
    throw new ShocklineError(
      `the checkpoint is for ${shape}, but the case is ${wanted}. Undo the change, or start afresh.`,
    );
  for (const [name, { field, size }] of arraysOf(space)) {
    const [values, tails] = arrays[name] ?? [];
    if (values?.length !== field.components * product(size)) {
      throw new ShocklineError(
        `the checkpoint lacks the ${name} that this case's schemes need. Undo the change, or start afresh.`,
      );
    }
    upload(engine, field, size, values, tails);
  }
}
