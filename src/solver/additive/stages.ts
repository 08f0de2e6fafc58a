/**
 * The stages of an additive Runge-Kutta method (Kennedy and Carpenter, 2003). It keeps dt times the explicit and the
 * implicit right-hand side of each stage. A solved stage gives it by its increment, which does not magnify the
 * error of the solve.
 */

import { isSame, times } from '../../arrays.js';
import type { Action } from '../../kernels/actions.js';
import { copied, KernelBuilder, type State } from '../../kernels/builder.js';
import type { Field } from '../../kernels/field.js';
import { upload } from '../../kernels/transfer.js';
import { hasPart } from '../../schemes/sweeps.js';
import { type Butcher, halfOf } from '../../spec/time/additive.js';
import type { Outflow } from '../diagnostics/conservation.js';
import type { Operator } from '../discretisation.js';
import { type Context, evaluate, type Substep, unfailed } from './context.js';
import { ending } from './estimate.js';
import { followsGrowth, hiddenGrowth } from './growth.js';
import { newtonKrylov } from './newton.js';
import { pointNewton } from './point-newton.js';

/** The explicit or the implicit half of the method. */
interface Half {
  readonly tableau: Butcher;
  readonly operator: Operator;
  readonly output: Field;
  /** Dt times the right-hand side of each stage but the last. */
  readonly slopes: readonly Field[];
  /** For each stage, whether anything takes its right-hand side. */
  readonly isUsed: readonly boolean[];
  /** Follows each stage. It adds the flux through the faces of the grid to the outflow. */
  readonly afterStage: readonly Action[];
}

/** What HyPar renews only between stages, from a field that it may change: the state that decides the weights, and the electric field. */
function laggingOf({ space, scheme, discretisation }: Context): {
  frozen?: Field;
  renewedFrom(source: Field): Action[];
} {
  const { nvars, fluxKind, interpolation, parabolic } = space.setup;
  const hasWeights = fluxKind === 'differences' && (interpolation.takesWeights || parabolic.kind === 'weno');
  const lagging = space.field('lagging stage', nvars);
  const frozen = scheme.freezesWeights && hasWeights ? lagging : undefined;
  const field = scheme.lags ? (discretisation.poissonOf(lagging)?.kernels ?? []) : [];
  const ghosts = frozen ? discretisation.ghosts.set(frozen, 'star', { wall: true }) : [];
  const renewedFrom = (source: Field): Action[] =>
    frozen || field.length > 0
      ? [...copied(space, 'lagging stage', space.own, source, lagging), ...ghosts, ...field]
      : [];
  return { frozen, renewedFrom };
}

/** The explicit half and the implicit half, as far as the case has terms for them. */
function halvesOf(context: Context, count: number, frozen?: Field, outflow?: Outflow): (Half | undefined)[] {
  const { space, scheme, loaded, discretisation, stage } = context;
  const { nvars } = space.setup;
  const kinds = ['explicit', 'implicit'] as const;
  const needed = kinds.filter((kind) => scheme[kind].some((part) => hasPart(space, part)));
  const allSlopes = space.fields('slopes', (count - 1) * needed.length, nvars);
  return kinds.map((kind) => {
    const tableau = scheme.method[kind];
    if (!tableau || !needed.includes(kind)) return undefined;
    const output = space.field(`${kind} right-hand side`, nvars);
    const operands = { input: stage, output, parts: scheme[kind], frozen, lags: scheme.lags };
    const plain = discretisation.rhs(operands);
    const hasFlux = outflow && plain.terms.includes('hyperbolic');
    const counted = hasFlux ? discretisation.rhs({ ...operands, boundaryFlux: outflow.boundaryFlux }) : plain;
    const operator = kind === 'explicit' ? counted : plain;
    const counting = hasFlux ? [...(operator === counted ? [] : counted.actions), ...outflow.afterStage] : [];
    loaded(operator.actions);
    const afterStage = loaded([...operator.afterStage, ...counting]);
    const ends = [tableau.weights, (scheme.adaptivity && tableau.embedded) || []];
    const isUsed = times(count, (j) => [...tableau.stages.slice(j + 1), ...ends].some((row) => row[j]));
    return { tableau, output, operator, slopes: allSlopes.splice(0, count - 1), isUsed, afterStage };
  });
}

/** `previous` is the state a step earlier. The opening renews what lags, before a step. */
export function stagesOf(
  context: Context,
  previous: Field,
  outflow?: Outflow,
): { opening: readonly Action[]; take: Substep } {
  const { space, scheme, loaded, stage, result } = context;
  const { method, adaptivity } = scheme;
  const count = halfOf(method).stages.length;
  const { frozen, renewedFrom } = laggingOf(context);
  const [explicit, implicit] = halvesOf(context, count, frozen, outflow);
  const halves = [explicit, implicit].filter((half) => half !== undefined);
  const gammaOf = (number: number): number => implicit?.tableau.stages[number][number] ?? 0;

  const [base, increment] = space.fields('known part and increment', 2, space.setup.nvars);
  const equation = { base, increment, gammaDt: space.uniform(1), scales: space.uniform(space.setup.nvars) };
  const isLocal =
    scheme.tolerances.kind === 'own' &&
    scheme.implicit.every((part) => part === 'cell' || !hasPart(space, part));
  const solve =
    implicit &&
    (isLocal
      ? pointNewton(context, equation)
      : newtonKrylov(context, equation, implicit.operator, implicit.output));
  const renewal = loaded(renewedFrom(stage));

  /** Dt times the right-hand side of the stage that has just been taken. */
  const freshSlope = (kernel: KernelBuilder, half: Half, number: number): State =>
    half === implicit && gammaOf(number) > 0
      ? kernel.scaled(1 / gammaOf(number), kernel.read(increment))
      : kernel.scaled(kernel.step(), kernel.read(half.output));

  /** A weighted sum of the slopes of the stages that have been taken. */
  function weighted(
    kernel: KernelBuilder,
    taken: number,
    weightOf: (of: Butcher, j: number) => number,
  ): State {
    const terms = halves.flatMap((half) =>
      times(taken, (j) => {
        const slope = j === taken - 1 ? freshSlope(kernel, half, j) : kernel.read(half.slopes[j]);
        return kernel.scaled(weightOf(half.tableau, j), slope);
      }),
    );
    return kernel.total(terms);
  }

  /** Each keeps the slopes of the stage before. The guess for an implicit stage is the stage before. */
  const beginnings = times(count, (number) => {
    const kernel = new KernelBuilder(space, `stage ${number + 1}`);
    for (const half of halves.filter(({ isUsed }) => isUsed[number - 1]))
      kernel.write(half.slopes[number - 1], freshSlope(kernel, half, number - 1));
    const known = kernel.call(
      'plus',
      kernel.read(result),
      weighted(kernel, number, ({ stages }, j) => stages[number][j]),
    );
    const guess = gammaOf(number) > 0 && number > 0 ? kernel.read(stage) : known;
    kernel.write(stage, guess);
    if (gammaOf(number) !== 0) {
      kernel.write(base, known);
      kernel.write(increment, kernel.call('minus', guess, known));
    }
    return loaded(kernel.finish());
  });
  const kernel = new KernelBuilder(space, 'guess');
  kernel.write(increment, kernel.call('minus', kernel.read(stage), kernel.read(base)));
  const guessing = solve ? loaded(kernel.finish()) : [];

  /** Where the last stage has all of the implicit part, the result starts from it, and the stiff slopes need not cancel. */
  function completion(kernel: KernelBuilder): State {
    const isStifflyAccurate = implicit && isSame(implicit.tableau.stages.at(-1), implicit.tableau.weights);
    const weightOf = ({ stages, weights }: Butcher, j: number): number =>
      weights[j] - (isStifflyAccurate ? (stages[count - 1][j] ?? 0) : 0);
    return kernel.call(
      'plus',
      kernel.read(isStifflyAccurate ? stage : result),
      weighted(kernel, count, weightOf),
    );
  }

  /** The step before, over this one. */
  const ratio = space.uniform(1);

  /** From the embedded method, or else from the last three states. */
  function errorOf(kernel: KernelBuilder, value: State): State {
    if (!adaptivity) return kernel.zeros();
    if (!method.looksBack)
      return weighted(kernel, count, ({ weights, embedded = [] }, j) => embedded[j] - weights[j]);
    const earlier = [result, previous].map((field) => kernel.read(field));
    const error = kernel.call('backward_difference', value, ...earlier, kernel.read(ratio)[0]);
    return error.map((one) => kernel.apply('select', kernel.isSet(ratio), one, 0));
  }

  const follows = solve && followsGrowth(scheme) && hasPart(space, 'cell');
  const end = ending(context, {
    name: 'completion',
    spare: base,
    valueIn: completion,
    errorOf,
    growthOf: follows ? (last) => hiddenGrowth(last, result, equation.scales) : undefined,
  });

  const take: Substep = async (lockstep, attempts) => {
    lockstep.at(attempts, () => 0);
    if (solve) lockstep.set(equation.scales, attempts, ({ scales }) => scales);
    for (let [number, isFirst] = [0, true]; number < count && unfailed(attempts).length > 0; number++) {
      const at = ({ times, weights }: Butcher): void =>
        lockstep.at(attempts, () => times[number], weights[number]);
      const gamma = gammaOf(number);
      await lockstep.run(beginnings[number]);
      if (implicit) at(implicit.tableau);
      if (implicit && solve && gamma > 0) {
        const [open, fraction] = [unfailed(attempts), implicit.tableau.times[number]];
        for (const { member, time, dt } of open)
          if (member.guess) upload(member.engine, stage, space.own, member.guess(time + fraction * dt));
        lockstep.set(equation.gammaDt, attempts, ({ dt }) => [gamma * dt]);
        if (open.some(({ member }) => member.guess)) await lockstep.run(guessing);
        await solve(lockstep, open, gamma, isFirst);
        isFirst = false;
      } else if (implicit?.isUsed[number])
        await evaluate(lockstep, implicit.operator, unfailed(attempts), 'implicitEvaluations');
      if (implicit) await lockstep.run(implicit.afterStage);
      if (explicit?.isUsed[number]) {
        at(explicit.tableau);
        await evaluate(lockstep, explicit.operator, unfailed(attempts), 'explicitEvaluations');
        await lockstep.run(explicit.afterStage);
      }
      if (renewal.length === 0 || !method.explicit || !method.implicit) continue;
      at(method.implicit);
      await lockstep.run(renewal);
    }
    if (method.looksBack && adaptivity) lockstep.set(ratio, attempts, ({ lastDt, dt }) => [lastDt / dt]);
    return end(lockstep, attempts);
  };
  return { opening: renewedFrom(space.state), take };
}
