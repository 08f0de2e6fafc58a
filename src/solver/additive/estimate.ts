import type { Scalar } from '../../compiler/graph.js';
import { KernelBuilder, type State } from '../../kernels/builder.js';
import type { Field } from '../../kernels/field.js';
import { totalsOf } from '../../kernels/totals.js';
import { arePositive, withoutRounding } from '../../schemes/positivity.js';
import { hasUnevenSteps } from '../../spec/time/additive-scheme.js';
import { couplingsOf, inducedSizesOf } from '../diagnostics/couplings.js';
import { type Attempt, type Context, type Substep, unfailed } from './context.js';

interface Ending {
  readonly name: string;
  /** The result, and the estimate of its error. */
  valueIn(kernel: KernelBuilder): State;
  errorOf(kernel: KernelBuilder, value: State): State;
  /** A field that is of no more use, and can hold the estimate of the error. */
  readonly spare: Field;
  readonly growthOf?: (kernel: KernelBuilder) => Scalar;
}

export function ending(context: Context, { name, valueIn, errorOf, spare, growthOf }: Ending): Substep {
  const { space, scheme, accuracy, loaded, result } = context;
  const { nvars, grid, physics } = space.setup;
  const isMeasured = hasUnevenSteps(scheme) || scheme.tolerances.kind === 'own';
  const storing = new KernelBuilder(space, name);
  const value = valueIn(storing);
  const estimate = errorOf(storing, value);
  storing.write(result, withoutRounding(storing, value), { when: storing.apply('less', 0, storing.step()) });
  if (isMeasured) storing.write(spare, estimate);
  const stored = loaded(storing.finish());
  if (!isMeasured) return (lockstep) => lockstep.run(stored);

  const isMax = scheme.adaptivity?.norm === 'max';
  const mustBePositive = space.setup.positivity || space.setup.spec.safeguards.stopsIfUnphysical;
  // The fluids that have sound know the scales of their variables.
  const hasCouplings =
    scheme.tolerances.kind === 'own' && nvars > 1 && !physics.soundShaders && !physics.dries;
  // A maximum is at least zero, so the range is measured from the middle of the range so far.
  const middles = space.uniform(nvars);
  const middlesOf = ({ range: { lows, highs } }: Attempt): number[] =>
    lows.map((low, v) => (low + highs[v]) / 2);
  const totals = totalsOf(space, `error of the ${name}`, (kernel) => {
    const [u, error] = [kernel.read(result), kernel.read(spare)];
    const offsets = kernel.call('minus', u, kernel.read(middles));
    const weighted = error.map((one, v) =>
      kernel.call<Scalar>('weighted_error', u[v], one, accuracy.atol, accuracy.rtol),
    );
    const unless = (holds: Scalar): Scalar => kernel.apply('select', holds, 0, 1);
    return {
      errors: isMax ? ['max', weighted] : ['add', weighted.map((one) => kernel.apply('mul', one, one))],
      below: ['max', offsets.map((offset) => offset.negatedIf(true))],
      above: ['max', offsets],
      growth: ['max', growthOf?.(kernel) ?? kernel.graph.constant(0)],
      isInfinite: ['max', unless(kernel.areFinite([...u, ...error]))],
      isNegative: ['max', unless(kernel.all(mustBePositive ? arePositive(kernel, u) : []))],
      couplings: ['max', hasCouplings ? couplingsOf(kernel) : kernel.zeros(0)],
    };
  });
  const actions = [...stored, ...loaded(totals.kernels)];
  return async (lockstep, attempts) => {
    lockstep.set(middles, attempts, middlesOf);
    await lockstep.run(actions);
    for (const attempt of unfailed(attempts)) {
      const { errors, below, above, growth, ...found } = await totals.read(attempt.member.engine);
      if (found.isInfinite) attempt.failure = 'the result is not finite';
      else if (found.isNegative)
        attempt.failure = `the ${physics.positives?.join(' or ') ?? 'state'} is not positive`;
      const from = middlesOf(attempt);
      attempt.estimates.push({
        range: {
          lows: from.map((middle, v) => middle - below[v]),
          highs: from.map((middle, v) => middle + above[v]),
          induced: hasCouplings ? inducedSizesOf(space.setup, found.couplings) : undefined,
        },
        growth,
        errors: isMax ? errors : errors.map((sum) => Math.sqrt(sum / grid.points)),
      });
    }
  };
}
