/** Runs a case to its end, with reports and outputs at the steps where HyPar gives them. */
import type { Observers, Report, Result, Solution } from '../api.js';
import type { Setup } from '../case/setup.js';
import { relativeNorms } from './norms.js';
import type { Solver } from './solver.js';

function evaluationsOf({ setup, plan }: Solver): Result['evaluations'] {
  const stages = (setup.solver.n_iter - setup.solver.restart_iter) * plan.stages.length;
  const count = (...functions: string[]): number =>
    functions.some((name) => plan.space.defines(name)) ? stages : 0;
  return {
    hyperbolic: count('flux'),
    parabolic: count('diffused', 'viscous_flux'),
    source: count('source', 'balanced_source', 'rate'),
  };
}

function timeErrorsOf({ exact, grid }: Setup, { values, fields }: Solution): Result['timeErrors'] {
  const correction = fields.correction?.values;
  return (
    correction && {
      estimate: relativeNorms((i) => correction[i], values, grid.points),
      rest: exact && relativeNorms((i) => values[i] + correction[i] - exact[i], values, grid.points),
    }
  );
}

/** `into` takes each solution in turn, which saves memory where none is kept. */
export async function runToEnd(
  solver: Solver,
  { onReport = () => {}, onOutput }: Observers,
  into?: Float64Array,
): Promise<Result> {
  const { exact, grid } = solver.setup;
  const { n_iter, screen_op_iter, file_op_iter } = solver.setup.solver;
  const interval = onOutput && file_op_iter > 0 ? file_op_iter : n_iter;
  let last: Report | undefined;
  let seconds = 0;
  while (solver.currentStep < n_iter) {
    if (onOutput && solver.currentStep % interval === 0 && (last || solver.currentStep === 0)) {
      await onOutput(await solver.state(into));
    }
    const target = Math.min(n_iter, (Math.floor(solver.currentStep / interval) + 1) * interval);
    const began = performance.now();
    last = await solver.advance(target, Math.max(1, screen_op_iter), onReport);
    seconds += (performance.now() - began) / 1000;
  }
  const solution = await solver.state(into);
  await onOutput?.(solution);
  const errors = exact && relativeNorms((i) => solution.values[i] - exact[i], exact, grid.points);
  return {
    ...solution,
    errors,
    timeErrors: timeErrorsOf(solver.setup, solution),
    conservationErrors: last?.conservationErrors,
    evaluations: evaluationsOf(solver),
    seconds,
  };
}
