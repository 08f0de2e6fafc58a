/** Runs a case to its end, with reports and outputs at the steps where HyPar gives them. */
import { type Norms, relativeNorms } from './norms.js';
import type { Report, Solution, Solver } from './solver.js';

export interface Observers {
  /** Called every `screen_op_iter` steps. */
  readonly onReport?: (report: Report) => void;
  /** Called at step 0, every `file_op_iter` steps, and at the end. */
  readonly onOutput?: (solution: Solution) => void | Promise<void>;
}

export interface Result extends Solution {
  /** The error against the case's exact solution, relative to that solution's norms. */
  readonly errors?: Norms;
  readonly conservationErrors?: readonly number[];
  /** How often each of the model's terms was evaluated. */
  readonly evaluations: Readonly<Record<'hyperbolic' | 'parabolic' | 'source', number>>;
  /** Wall-clock seconds spent on time steps. */
  readonly seconds: number;
}

function evaluationsOf({ setup, plan }: Solver): Result['evaluations'] {
  const stages = (setup.solver.n_iter - setup.solver.restart_iter) * plan.stages.length;
  const count = (...functions: string[]): number =>
    functions.some((name) => plan.space.defines(name)) ? stages : 0;
  return {
    hyperbolic: count('flux'),
    parabolic: count('diffused', 'viscous_flux'),
    source: count('source', 'balanced_source'),
  };
}

export async function runToEnd(
  solver: Solver,
  { onReport = () => {}, onOutput }: Observers,
): Promise<Result> {
  const { exact, grid } = solver.setup;
  const { n_iter, screen_op_iter, file_op_iter } = solver.setup.solver;
  const interval = onOutput && file_op_iter > 0 ? file_op_iter : n_iter;
  let last: Report | undefined;
  let seconds = 0;
  while (solver.currentStep < n_iter) {
    if (onOutput && solver.currentStep % interval === 0 && (last || solver.currentStep === 0)) {
      await onOutput(await solver.state());
    }
    const target = Math.min(n_iter, (Math.floor(solver.currentStep / interval) + 1) * interval);
    const began = performance.now();
    last = await solver.advance(target, Math.max(1, screen_op_iter), onReport);
    seconds += (performance.now() - began) / 1000;
  }
  const solution = await solver.state();
  await onOutput?.(solution);
  const errors = exact && relativeNorms((i) => solution.values[i] - exact[i], exact, grid.points);
  return {
    ...solution,
    errors,
    conservationErrors: last?.conservationErrors,
    evaluations: evaluationsOf(solver),
    seconds,
  };
}
