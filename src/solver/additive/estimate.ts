/** The end of a part of a step: it stores the result, and measures it where steps can change or the solves need its size. */
import { chunks } from '../../arrays.js';
import type { Scalar } from '../../compiler/graph.js';
import { hasUnevenSteps } from '../../setup/additive.js';
import type { Action } from '../kernels/actions.js';
import { KernelBuilder, type State } from '../kernels/builder.js';
import type { Reduced } from '../kernels/reduction.js';
import { arePositive, withoutRounding } from '../spatial/positivity.js';
import type { Context } from './context.js';
import { type Lockstep, type Trial, totalsOf, unfailed } from './lockstep.js';

export interface Estimate {
  /** For each variable: the norm of its weighted error, and its largest size. */
  readonly errors: readonly number[];
  readonly sizes: readonly number[];
}

/** A part of a step, which takes the result so far further. */
export interface Substep {
  readonly actions: readonly Action[];
  /** Gives the estimates of the trials that have not failed, where it makes any. */
  take(lockstep: Lockstep, trials: readonly Trial[]): Promise<Map<Trial, Estimate>>;
}

/** `outcomeOf` gives the result, and the estimate of its error. */
export function ending(
  { space, scheme, accuracy, result }: Context,
  name: string,
  outcomeOf: (kernel: KernelBuilder) => [value: State, error: State],
): Substep {
  const { nvars, grid, solver } = space.setup;
  function stored(kernel: KernelBuilder): [State, State] {
    const [value, error] = outcomeOf(kernel);
    const u = withoutRounding(kernel, value);
    kernel.write(result, u, { when: kernel.apply('less', 0, kernel.step()) });
    return [u, error];
  }
  if (!hasUnevenSteps(scheme) && scheme.tolerances.kind === 'petsc') {
    const kernel = new KernelBuilder(space, name);
    stored(kernel);
    const actions = kernel.finish();
    return { actions, take: (lockstep) => lockstep.run(actions).then(() => new Map()) };
  }

  const isMax = scheme.adaptivity?.norm === 'max';
  const mustBePositive = space.setup.positivity || solver.on_unphysical === 'stop';
  const totals = totalsOf(space, name, (kernel): Reduced => {
    const [u, error] = stored(kernel);
    const weighted = error.map((one, v) =>
      kernel.call<Scalar>('weighted_error', u[v], one, accuracy.atol, accuracy.rtol),
    );
    const checks = [
      kernel.areFinite([...u, ...error]),
      kernel.all(mustBePositive ? arePositive(kernel, u) : []),
    ];
    return [
      ...weighted.map((one) =>
        isMax ? (['max', one] as const) : (['add', kernel.apply('mul', one, one)] as const),
      ),
      ...u.map((value) => ['max', kernel.apply('abs', value)] as const),
      ...checks.map((holds) => ['max', kernel.apply('select', holds, 0, 1)] as const),
    ];
  });
  return {
    actions: totals.kernels,
    async take(lockstep, trials) {
      await lockstep.run(totals.kernels);
      const estimates = new Map<Trial, Estimate>();
      for (const trial of unfailed(trials)) {
        const numbers = await lockstep.total(trial, totals);
        const [[errors, sizes], [isInfinite, isNegative]] = [
          chunks(numbers, nvars),
          numbers.slice(2 * nvars),
        ];
        if (isInfinite) trial.failure = 'the result is not finite';
        else if (isNegative)
          trial.failure = `the ${space.setup.physics.positives?.join(' or ') ?? 'state'} is not positive`;
        else
          estimates.set(trial, {
            sizes,
            errors: isMax ? errors : errors.map((sum) => Math.sqrt(sum / grid.points)),
          });
      }
      return estimates;
    },
  };
}
