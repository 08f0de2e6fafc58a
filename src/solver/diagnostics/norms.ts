/** L1, L2 and L-infinity norms, as HyPar takes them: sums over all variables, divided by the number of points. */
import type { Norms } from '../../api.js';
import { valuesIn } from '../../mesh/grid-array.js';
import { ALONE, type Communicator, greatest } from '../../parallel/communicator.js';
import type { Setup } from '../../setup/setup.js';

/** Below this part of the state's unit, a solution counts as zero, and errors are not divided by it. */
const NEGLIGIBLE = 1e-15;

/** Of a case with a body: 1 at each of this rank's points that lies in the fluid, and 0 in the solid. */
export function fluidMaskOf({ body, grid, split }: Setup): Float64Array | undefined {
  return body && valuesIn(body.mask, grid.size, split.own);
}

/** Each rank gives its own `count` values. `points` counts the points of all ranks. */
export function normsOf(
  count: number,
  points: number,
  valueAt: (i: number) => number,
  comm: Communicator = ALONE,
): Norms {
  let [total, squares, linf] = [0, 0, 0];
  for (let i = 0; i < count; i++) {
    const size = Math.abs(valueAt(i));
    total += size;
    squares += size * size;
    linf = Math.max(linf, size);
  }
  const sums = comm.allreduce([total, squares], 'add');
  return { l1: sums[0] / points, l2: Math.sqrt(sums[1] / points), linf: greatest(comm, linf) };
}

/** The norms of an error on this rank's points, relative to a reference's norms unless they are zero. Only HyPar counts the solid. */
export function relativeNorms(
  setup: Setup,
  errorAt: (i: number) => number,
  reference: ArrayLike<number>,
  fluid: Float64Array | undefined = setup.quirks.plainErrorNorms ? undefined : fluidMaskOf(setup),
): Norms {
  const { nvars, grid, split, unit, quirks } = setup;
  const [points] = fluid ? split.comm.allreduce([fluid.reduce((a, b) => a + b, 0)], 'add') : [grid.points];
  const [error, scale] = [errorAt, (i: number) => reference[i]]
    .map((at) => (fluid ? (i: number) => (fluid[Math.floor(i / nvars)] ? at(i) : 0) : at))
    .map((at) => normsOf(reference.length, points, at, split.comm));
  if (Math.min(scale.l1, scale.l2, scale.linf) <= NEGLIGIBLE * (quirks.plainErrorNorms ? 1 : unit))
    return error;
  return { l1: error.l1 / scale.l1, l2: error.l2 / scale.l2, linf: error.linf / scale.linf };
}
