/** Newton's method for a source that depends on one cell alone. Each point solves its own small system. */

import { jacobianColumns } from '../../compiler/derivative.js';
import type { Scalar } from '../../compiler/graph.js';
import { totalsOf } from '../../kernels/totals.js';
import { cellSources } from '../../schemes/sources.js';
import { short } from '../diagnostics/diagnosis.js';
import { absolute } from '../time/jacobians.js';
import { type Context, evaluate, type StageEquation, type StageSolver } from './context.js';

/** Stands for a change that is not finite, which a maximum may pass over. */
const HUGE = 1e30;
/** The increment of a fast variable can be far larger than its value. It is known only to so many roundings. */
const ROUNDINGS = 4;

export function pointNewton(
  { space, stage, loaded, accuracy, scheme }: Context,
  { base, increment, gammaDt, scales }: StageEquation,
): StageSolver {
  const isOpen = space.uniform(1);
  const iteration = totalsOf(space.withState(stage), 'implicit source', (kernel) => {
    const [cell, [factor]] = [kernel.cell(), kernel.read(gammaDt)];
    const source = kernel.total(cellSources(kernel, cell));
    const matrix = kernel.call('stage_matrix', jacobianColumns(kernel.graph, source, cell.u), 1, factor);
    const residual = kernel.call('stage_residual', kernel.read(increment), source, factor);
    const step = kernel.call('solved', matrix, residual);
    const [next, when] = [kernel.call('plus', kernel.read(increment), step), kernel.isSet(isOpen)];
    const u = kernel.call('plus', kernel.read(base), next);
    kernel.write(increment, next, { when });
    kernel.write(stage, u, { when });
    const rounding = (ROUNDINGS * accuracy.epsilon) / accuracy.pointTolerance;
    const sizes = kernel.call('combine', kernel.read(scales), rounding, absolute(kernel, next));
    const changes = step.map((change, v) => kernel.call<Scalar>('weighted_error', u[v], change, sizes[v], 1));
    return {
      change: ['max', kernel.apply('select', kernel.areFinite(step), kernel.greatest(changes), HUGE)],
    };
  });
  const operator = { actions: loaded(iteration.kernels), terms: ['source'] as const };
  return async (lockstep, attempts) => {
    for (let [open, count] = [attempts, 1]; open.length > 0; count++) {
      lockstep.set(isOpen, open, () => [1]);
      await evaluate(lockstep, operator, open, 'implicitEvaluations');
      const still = [];
      for (const attempt of open) {
        attempt.member.solves.newtonIterations++;
        const { change } = await iteration.read(attempt.member.engine);
        if (change <= accuracy.pointTolerance) continue;
        if (!(change < HUGE / 2))
          attempt.failure = 'the source, or its derivative, is not finite at some point';
        else if (count < scheme.newton.mostIterations) still.push(attempt);
        else
          attempt.failure = `after ${count} iterations, Newton's method for the source still changes a value by ${short(change, 2)} of its size, but should reach ${short(accuracy.pointTolerance, 2)}`;
      }
      open = still;
    }
  };
}
