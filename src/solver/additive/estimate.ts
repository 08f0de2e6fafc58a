/** The end of a part of a step: it stores the result, and measures it where steps can change or the solves need its size. */
import { chunks } from '../../arrays.js';
import type { Scalar } from '../../compiler/graph.js';
import { hasUnevenSteps } from '../../setup/additive.js';
import type { Range } from '../diagnostics/scales.js';
import type { Action } from '../kernels/actions.js';
import { KernelBuilder, type State } from '../kernels/builder.js';
import type { Reduced } from '../kernels/reduction.js';
import { arePositive, withoutRounding } from '../spatial/positivity.js';
import type { Context } from './context.js';
import { type Lockstep, type Trial, totalsOf, unfailed } from './lockstep.js';

export interface Estimate {
  /** For each variable, the norm of its weighted error. */
  readonly errors: readonly number[];
  /** It takes in the result. */
  readonly range: Range;
  /** The most e-foldings in the step that the errors do not show. */
  readonly growth: number;
}

type Outcome = [value: State, error: State, growth?: Scalar];

/** A part of a step, which takes the result so far further. */
export interface Substep {
  readonly actions: readonly Action[];
  /** Gives the estimates of the trials that have not failed, where it makes any. */
  take(lockstep: Lockstep, trials: readonly Trial[]): Promise<Map<Trial, Estimate>>;
}

/** `outcomeOf` gives the result, the estimate of its error, and any hidden growth. */
export function ending(
  { space, scheme, accuracy, controls, result }: Context,
  name: string,
  outcomeOf: (kernel: KernelBuilder) => Outcome,
): Substep {
  const { nvars, grid, solver } = space.setup;
  function stored(kernel: KernelBuilder): Outcome {
    const [value, ...rest] = outcomeOf(kernel);
    const u = withoutRounding(kernel, value);
    kernel.write(result, u, { when: kernel.apply('less', 0, kernel.step()) });
    return [u, ...rest];
  }
  if (!hasUnevenSteps(scheme) && scheme.tolerances.kind === 'petsc') {
    const kernel = new KernelBuilder(space, name);
    stored(kernel);
    const actions = kernel.finish();
    return { actions, take: (lockstep) => lockstep.run(actions).then(() => new Map()) };
  }

  const isMax = scheme.adaptivity?.norm === 'max';
  const mustBePositive = space.setup.positivity || solver.on_unphysical === 'stop';
  // A maximum is at least zero, so the range is measured from the middle of that so far.
  const middles = controls.slot(nvars);
  const middlesOf = ({ range: { lows, highs } }: Trial): number[] =>
    lows.map((low, v) => (low + highs[v]) / 2);
  const totals = totalsOf(space, name, (kernel): Reduced => {
    const [u, error, growth = kernel.graph.constant(0)] = stored(kernel);
    const offsets = kernel.call('minus', u, kernel.read(middles));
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
      ...[true, false].flatMap((isBelow) => offsets.map((one) => ['max', one.negatedIf(isBelow)] as const)),
      ['max', growth],
      ...checks.map((holds) => ['max', kernel.apply('select', holds, 0, 1)] as const),
    ];
  });
  return {
    actions: totals.kernels,
    async take(lockstep, trials) {
      lockstep.set(middles, trials, middlesOf);
      await lockstep.run(totals.kernels);
      const estimates = new Map<Trial, Estimate>();
      for (const trial of unfailed(trials)) {
        const numbers = await lockstep.total(trial, totals);
        const [errors, below, above] = chunks(numbers, nvars);
        const [growth, isInfinite, isNegative] = numbers.slice(3 * nvars);
        const from = middlesOf(trial);
        if (isInfinite) trial.failure = 'the result is not finite';
        else if (isNegative)
          trial.failure = `the ${space.setup.physics.positives?.join(' or ') ?? 'state'} is not positive`;
        else
          estimates.set(trial, {
            range: {
              lows: from.map((middle, v) => middle - below[v]),
              highs: from.map((middle, v) => middle + above[v]),
            },
            growth,
            errors: isMax ? errors : errors.map((sum) => Math.sqrt(sum / grid.points)),
          });
      }
      return estimates;
    },
  };
}
