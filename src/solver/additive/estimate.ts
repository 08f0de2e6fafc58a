/** The end of a part of a step: it stores the result, and measures it where steps can change or the solves need its size. */
import { chunks } from '../../arrays.js';
import type { Scalar } from '../../compiler/graph.js';
import { hasUnevenSteps } from '../../spec/time/additive-scheme.js';
import { couplingsOf, reachesOf } from '../diagnostics/reach.js';
import type { Range } from '../diagnostics/scales.js';
import type { Action } from '../kernels/actions.js';
import { KernelBuilder, type State } from '../kernels/builder.js';
import type { Field } from '../kernels/field.js';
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

/** A part of a step, which takes the result so far further. */
export interface Substep {
  readonly actions: readonly Action[];
  /** Gives the estimates of the trials that have not failed, where it makes any. */
  take(lockstep: Lockstep, trials: readonly Trial[]): Promise<Map<Trial, Estimate>>;
}

interface Ending {
  readonly name: string;
  /** The result, and the estimate of its error. */
  outcomeOf(kernel: KernelBuilder): [value: State, error: State];
  /** A field that is of no more use, and can hold that estimate. */
  readonly spare: Field;
  readonly growthOf?: (kernel: KernelBuilder) => Scalar;
}

export function ending(
  { space, scheme, accuracy, controls, result }: Context,
  { name, outcomeOf, spare, growthOf }: Ending,
): Substep {
  const { nvars, grid, physics } = space.setup;
  const isMeasured = hasUnevenSteps(scheme) || scheme.tolerances.kind === 'own';
  const storing = new KernelBuilder(space, name);
  const [value, estimate] = outcomeOf(storing);
  storing.write(result, withoutRounding(storing, value), { when: storing.apply('less', 0, storing.step()) });
  if (isMeasured) storing.write(spare, estimate);
  const stored = storing.finish();
  if (!isMeasured) return { actions: stored, take: (lockstep) => lockstep.run(stored).then(() => new Map()) };

  const isMax = scheme.adaptivity?.norm === 'max';
  const mustBePositive = space.setup.positivity || space.setup.spec.safeguards.stopsIfUnphysical;
  // The fluids that have sound know the scales of their variables.
  const hasReaches = scheme.tolerances.kind === 'own' && nvars > 1 && !physics.soundShaders && !physics.dries;
  // A maximum is at least zero, so the range is measured from the middle of that so far.
  const middles = controls.slot(nvars);
  const middlesOf = ({ range: { lows, highs } }: Trial): number[] =>
    lows.map((low, v) => (low + highs[v]) / 2);
  const totals = totalsOf(space, `error of the ${name}`, (kernel): Reduced => {
    const [u, error] = [kernel.read(result), kernel.read(spare)];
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
      ['max', growthOf?.(kernel) ?? kernel.graph.constant(0)],
      ...checks.map((holds) => ['max', kernel.apply('select', holds, 0, 1)] as const),
      ...(hasReaches ? couplingsOf(kernel) : []).map((one) => ['max', one] as const),
    ];
  });
  const actions = [...stored, ...totals.kernels];
  return {
    actions,
    async take(lockstep, trials) {
      lockstep.set(middles, trials, middlesOf);
      await lockstep.run(actions);
      const estimates = new Map<Trial, Estimate>();
      for (const trial of unfailed(trials)) {
        const numbers = await lockstep.total(trial, totals);
        const [errors, below, above] = chunks(numbers, nvars);
        const [growth, isInfinite, isNegative, ...couplings] = numbers.slice(3 * nvars);
        const from = middlesOf(trial);
        if (isInfinite) trial.failure = 'the result is not finite';
        else if (isNegative)
          trial.failure = `the ${space.setup.physics.positives?.join(' or ') ?? 'state'} is not positive`;
        else
          estimates.set(trial, {
            range: {
              lows: from.map((middle, v) => middle - below[v]),
              highs: from.map((middle, v) => middle + above[v]),
              reaches: hasReaches ? reachesOf(space.setup, couplings) : undefined,
            },
            growth,
            errors: isMax ? errors : errors.map((sum) => Math.sqrt(sum / grid.points)),
          });
      }
      return estimates;
    },
  };
}
