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
import type { Part } from '../../spec/time/parts.js';
import type { Outflow } from '../diagnostics/conservation.js';
import type { Operator } from '../discretisation.js';
import type { Lockstep } from '../time/lockstep.js';
import {
  type Attempt,
  type Context,
  type Estimate,
  evaluate,
  type StageEquation,
  type StageSolver,
  type Substep,
  unfailed,
} from './context.js';
import { ending } from './estimate.js';
import { followsGrowth, hiddenGrowth } from './growth.js';
import { NewtonKrylov } from './newton.js';
import { pointNewton } from './point-newton.js';

/** The explicit or the implicit half of the method. */
interface Half {
  readonly tableau: Butcher;
  readonly operator: Operator;
  readonly output: Field;
  /** Dt times the right-hand side of each stage but the last. */
  readonly slopes: readonly Field[];
  /** Follows each stage. It adds the flux through the faces of the grid to the outflow. */
  readonly afterStage: readonly Action[];
}

export class Stages {
  /** What HyPar renews only between stages, from a field that it may change. */
  private readonly renewal: readonly Action[];
  private readonly count: number;
  private readonly explicit?: Half;
  private readonly implicit?: Half;
  private readonly equation: StageEquation;
  private readonly solver?: StageSolver;
  /** The uniform that tells the step before, over this one. */
  private readonly ratio: Field;
  /** For each stage, what begins it. */
  private readonly beginnings: readonly (readonly Action[])[];
  private readonly guessing: readonly Action[];
  private readonly end: Substep;
  /** Renews what lags from the state, before a step. */
  readonly opening: readonly Action[];

  /** `previous` is the state a step earlier. */
  constructor(
    private readonly context: Context,
    previous: Field,
    outflow: Outflow | undefined,
  ) {
    const { space, scheme, loaded, discretisation, stage } = context;
    const { nvars, additive, fluxKind, interpolation, parabolic } = space.setup;
    const { method, lags } = scheme;
    this.count = halfOf(method).stages.length;
    const hasWeights =
      scheme.freezesWeights &&
      fluxKind === 'differences' &&
      (interpolation.takesWeights || parabolic.kind === 'weno');
    const lagging = space.field('lagging stage', nvars);
    const frozen = hasWeights ? lagging : undefined;
    const isNeeded = (parts: readonly Part[]): boolean => parts.some((part) => hasPart(space, part));
    const slopes = space.fields(
      'slopes',
      (this.count - 1) * [scheme.explicit, scheme.implicit].filter(isNeeded).length,
      nvars,
    );
    const half = (name: string, parts: readonly Part[], tableau: Butcher | undefined): Half | undefined => {
      if (!tableau || !isNeeded(parts)) return undefined;
      const output = space.field(`${name} right-hand side`, nvars);
      const operands = { input: stage, output, parts, frozen, lags };
      const operator = discretisation.rhs(operands);
      const hasFlux = outflow && operator.terms.includes('hyperbolic');
      const counted = hasFlux
        ? discretisation.rhs({ ...operands, boundaryFlux: outflow.boundaryFlux })
        : operator;
      const isExplicit = name === 'explicit';
      const used = isExplicit ? counted : operator;
      const counting = hasFlux ? [...(isExplicit ? [] : counted.actions), ...outflow.afterStage] : [];
      loaded(used.actions);
      const afterStage = loaded([...used.afterStage, ...counting]);
      return { tableau, output, operator: used, slopes: slopes.splice(0, this.count - 1), afterStage };
    };
    this.explicit = half('explicit', scheme.explicit, method.explicit);
    this.implicit = half('implicit', scheme.implicit, method.implicit);
    const [base, increment] = space.fields('known part and increment', 2, nvars);
    this.equation = { base, increment, gammaDt: space.uniform(1), scales: space.uniform(nvars) };
    const isLocal =
      additive?.tolerances.kind === 'own' &&
      scheme.implicit.every((part) => part === 'cell' || !hasPart(space, part));
    this.solver =
      this.implicit &&
      (isLocal
        ? pointNewton(context, this.equation)
        : new NewtonKrylov(context, this.equation, this.implicit.operator, this.implicit.output));

    const field = lags ? (discretisation.poissonOf(lagging)?.kernels ?? []) : [];
    const ghosts = frozen ? discretisation.ghosts.set(frozen, 'star', { wall: true }) : [];
    const renewedFrom = (source: Field): Action[] =>
      frozen || field.length > 0
        ? [...copied(space, 'lagging stage', space.own, source, lagging), ...ghosts, ...field]
        : [];
    [this.opening, this.renewal] = [renewedFrom(space.state), loaded(renewedFrom(stage))];
    this.beginnings = times(this.count, (number) => loaded(this.beginning(number)));
    const kernel = new KernelBuilder(space, 'guess');
    kernel.write(increment, kernel.call('minus', kernel.read(stage), kernel.read(base)));
    this.guessing = this.solver ? loaded(kernel.finish()) : [];
    this.ratio = space.uniform(1);
    const follows = this.solver && followsGrowth(scheme) && hasPart(space, 'cell');
    this.end = ending(context, {
      name: 'completion',
      spare: base,
      outcomeOf: (last) => {
        const value = this.completion(last);
        return [value, scheme.adaptivity ? this.errorOf(last, value, previous) : last.zeros()];
      },
      growthOf: follows ? (last) => hiddenGrowth(last, context.result, this.equation.scales) : undefined,
    });
  }

  async take(lockstep: Lockstep, attempts: readonly Attempt[]): Promise<Map<Attempt, Estimate>> {
    const { explicit, implicit, solver, equation } = this;
    const { space, stage, scheme } = this.context;
    lockstep.at(attempts, () => 0);
    if (solver) lockstep.set(equation.scales, attempts, ({ scales }) => scales);
    for (let [number, isFirst] = [0, true]; number < this.count && unfailed(attempts).length > 0; number++) {
      const at = ({ times, weights }: Butcher): void =>
        lockstep.at(attempts, () => times[number], weights[number]);
      const gamma = this.gammaOf(number);
      await lockstep.run(this.beginnings[number]);
      if (implicit) at(implicit.tableau);
      if (implicit && solver && gamma > 0) {
        const guessed = unfailed(attempts).filter(({ guess }) => guess);
        for (const { engine, guess, time, dt } of guessed)
          upload(
            engine,
            stage,
            space.own,
            guess?.(time + implicit.tableau.times[number] * dt) as Float64Array,
          );
        lockstep.set(equation.gammaDt, attempts, ({ dt }) => [gamma * dt]);
        if (guessed.length > 0) await lockstep.run(this.guessing);
        await solver.solve(lockstep, unfailed(attempts), gamma, isFirst);
        isFirst = false;
      } else if (implicit && this.isUsed(implicit, number))
        await evaluate(lockstep, implicit.operator, unfailed(attempts), 'implicitEvaluations');
      if (implicit) await lockstep.run(implicit.afterStage);
      if (explicit && this.isUsed(explicit, number)) {
        at(explicit.tableau);
        await evaluate(lockstep, explicit.operator, unfailed(attempts), 'explicitEvaluations');
        await lockstep.run(explicit.afterStage);
      }
      if (this.renewal.length === 0 || !scheme.method.explicit || !scheme.method.implicit) continue;
      at(scheme.method.implicit);
      await lockstep.run(this.renewal);
    }
    if (scheme.method.looksBack && scheme.adaptivity)
      lockstep.set(this.ratio, attempts, ({ lastDt, dt }) => [lastDt / dt]);
    return this.end(lockstep, attempts);
  }

  private gammaOf(number: number): number {
    return this.implicit?.tableau.stages[number][number] ?? 0;
  }

  /** Whether anything takes the right-hand side of a stage. */
  private isUsed({ tableau: { stages, weights, embedded } }: Half, number: number): boolean {
    const rows = [
      ...stages.slice(number + 1),
      weights,
      this.context.scheme.adaptivity ? (embedded ?? []) : [],
    ];
    return rows.some((row) => row[number]);
  }

  /** Dt times the right-hand side of the stage that has just been taken. */
  private freshSlope(kernel: KernelBuilder, half: Half, number: number): State {
    const gamma = half === this.implicit ? this.gammaOf(number) : 0;
    return gamma > 0
      ? kernel.scaled(1 / gamma, kernel.read(this.equation.increment))
      : kernel.scaled(kernel.step(), kernel.read(half.output));
  }

  private get halves(): Half[] {
    return [this.explicit, this.implicit].filter((half) => half !== undefined);
  }

  /** A weighted sum of the slopes of the stages that have been taken. */
  private weighted(
    kernel: KernelBuilder,
    taken: number,
    weightOf: (tableau: Butcher, number: number) => number,
  ): State {
    const terms = this.halves.flatMap((half) =>
      times(taken, (j) => {
        const slope = j === taken - 1 ? this.freshSlope(kernel, half, j) : kernel.read(half.slopes[j]);
        return kernel.scaled(weightOf(half.tableau, j), slope);
      }),
    );
    return kernel.total(terms);
  }

  /** Keeps the slopes of the stage before. The guess for an implicit stage is the stage before. */
  private beginning(number: number): Action[] {
    const { space, stage, result } = this.context;
    const kernel = new KernelBuilder(space, `stage ${number + 1}`);
    for (const half of this.halves.filter((one) => number > 0 && this.isUsed(one, number - 1)))
      kernel.write(half.slopes[number - 1], this.freshSlope(kernel, half, number - 1));
    const known = kernel.call(
      'plus',
      kernel.read(result),
      this.weighted(kernel, number, ({ stages }, j) => stages[number][j]),
    );
    const guess = this.gammaOf(number) > 0 && number > 0 ? kernel.read(stage) : known;
    kernel.write(stage, guess);
    if (this.gammaOf(number) === 0) return kernel.finish();
    kernel.write(this.equation.base, known);
    kernel.write(this.equation.increment, kernel.call('minus', guess, known));
    return kernel.finish();
  }

  /** Where the last stage has all of the implicit part, the result starts from it, and the stiff slopes need not cancel. */
  private completion(kernel: KernelBuilder): State {
    const { stage, result } = this.context;
    const last = this.count - 1;
    const isStifflyAccurate =
      this.implicit && isSame(this.implicit.tableau.stages[last], this.implicit.tableau.weights);
    const rest = this.weighted(
      kernel,
      this.count,
      ({ stages, weights }, j) => weights[j] - (isStifflyAccurate ? (stages[last][j] ?? 0) : 0),
    );
    return kernel.call('plus', kernel.read(isStifflyAccurate ? stage : result), rest);
  }

  /** From the embedded method, or else from the last three states. */
  private errorOf(kernel: KernelBuilder, value: State, previous: Field): State {
    const { scheme, result } = this.context;
    if (!scheme.method.looksBack)
      return this.weighted(
        kernel,
        this.count,
        ({ weights, embedded }, j) => (embedded?.[j] as number) - weights[j],
      );
    const [ratio] = kernel.read(this.ratio);
    const error = kernel.call(
      'backward_difference',
      value,
      kernel.read(result),
      kernel.read(previous),
      ratio,
    );
    return error.map((one) => kernel.apply('select', kernel.isSet(this.ratio), one, 0));
  }
}
