/** Newton's method for an implicit stage, with GMRES for its linear systems, and a search that halves a step that does not help. */
import type { Scalar } from '../../compiler/graph.js';
import type { Action } from '../../kernels/actions.js';
import { KernelBuilder, type State } from '../../kernels/builder.js';
import type { Field } from '../../kernels/field.js';
import { tangentOf } from '../../kernels/tangent.js';
import { type Totals, totalsOf } from '../../kernels/totals.js';
import { short } from '../diagnostics/diagnosis.js';
import type { Operator } from '../discretisation.js';
import type { Lockstep } from '../time/lockstep.js';
import { type Attempt, type Context, evaluate, type StageEquation, type StageSolver } from './context.js';
import { Gmres, System } from './gmres.js';
import { monitorLine } from './monitors.js';
import { preconditionerOf } from './preconditioner.js';

const MOST_HALVINGS = 6;
/** A step of fewer roundings of the stage than this, which no longer halves the residual, is made of rounding errors. */
const ROUNDING_STEP = 64;

/** The part of a step that the search tries. After the last halving, it goes back to the whole. */
const lengthAfter = (halvings: number): number => (halvings > MOST_HALVINGS ? 1 : 2 ** -halvings);

interface Iterate extends Pick<Attempt, 'place' | 'counts'> {
  readonly attempt: Attempt;
  readonly gammaDt: number;
  /** The norm of the residual at each iteration. */
  readonly residuals: number[];
  target: number;
  isDone: boolean;
}

export class NewtonKrylov implements StageSolver {
  private readonly gmres: Gmres;
  /** The squared norms of the residual, of the last step and of the stage. */
  private readonly norms: Totals<{ squares: number[] }>;
  /** The uniform of the update, which adds this part of the step. */
  private readonly part: Field;
  private readonly update: readonly Action[];
  private factoredFor = 0;

  /** The operator takes the stage to `output`. */
  constructor(
    private readonly context: Context,
    equation: StageEquation,
    private readonly operator: Operator,
    output: Field,
  ) {
    const { space, stage, loaded } = context;
    const { base, increment, gammaDt, scales } = equation;
    const tangent = tangentOf(space, operator.actions, stage, output);
    const preconditioner = preconditionerOf(context, equation, tangent.direction);
    this.gmres = new Gmres(context, equation, tangent, operator.terms, preconditioner);
    const { residual, step } = this.gmres;
    this.norms = totalsOf(space, 'residual', (kernel) => {
      const values = kernel.call(
        'stage_residual',
        kernel.read(increment),
        kernel.read(output),
        kernel.read(gammaDt)[0],
      );
      kernel.write(residual, values);
      const squared = (one: State): Scalar => kernel.call('squared_norm', one, kernel.read(scales));
      return { squares: ['add', [values, kernel.read(step), kernel.read(stage)].map(squared)] };
    });
    this.part = space.uniform(1);
    const kernel = new KernelBuilder(space, 'Newton update');
    const [part] = kernel.read(this.part);
    const [next, when] = [
      kernel.call('combine', kernel.read(increment), part, kernel.read(step)),
      kernel.graph.asTruth(part),
    ];
    kernel.write(increment, next, { when });
    kernel.write(stage, kernel.call('plus', kernel.read(base), next), { when });
    this.update = kernel.finish();
    loaded([...this.norms.kernels, ...this.update]);
  }

  async solve(
    lockstep: Lockstep,
    attempts: readonly Attempt[],
    gamma: number,
    isFirst: boolean,
  ): Promise<void> {
    const { accuracy, scheme } = this.context;
    const { isOneStep, mostIterations } = scheme.newton;
    const iterates = attempts.map(
      (attempt): Iterate => ({
        place: attempt.place,
        counts: attempt.counts,
        attempt,
        gammaDt: gamma * attempt.dt,
        residuals: [],
        target: 0,
        isDone: false,
      }),
    );
    await this.measure(lockstep, iterates, (one, residual, _, size) => {
      one.target = accuracy.newtonTarget(residual, one.gammaDt, size);
      one.isDone = !isOneStep && residual <= one.target;
      this.record(one, residual);
    });
    const { assembly = [], factoring = [] } = this.gmres.preconditioner ?? {};
    if (isFirst || gamma !== this.factoredFor)
      await lockstep.run([...(isFirst ? assembly : []), ...factoring]);
    this.factoredFor = gamma;

    const isOpen = ({ isDone, attempt }: Iterate): boolean => !isDone && !attempt.failure;
    for (let open = iterates.filter(isOpen); open.length > 0; open = open.filter(isOpen)) {
      const systems = open.map((one) => {
        const residual = one.residuals.at(-1) as number;
        one.counts.newtonIterations++;
        const target = accuracy.linearTarget(residual, one.target, one.gammaDt);
        return new System(one.attempt, residual, target, this.shown(one));
      });
      await this.gmres.solve(lockstep, systems);
      open = open.filter(isOpen);
      lockstep.set(this.part, open, () => [1]);
      await lockstep.run(this.update);
      if (isOneStep) return;
      await this.search(lockstep, open);
      for (const one of open.filter(isOpen)) if (one.residuals.length > mostIterations) this.fail(one);
    }
  }

  /**
   * Judges the steps that have just been taken, and takes back half of each until the residual has fallen. At a kink of a
   * limiter it may never fall. Unless the time step can be shortened, the whole step is then taken, to get past the kink.
   */
  private async search(lockstep: Lockstep, stepped: readonly Iterate[]): Promise<void> {
    const { accuracy, scheme } = this.context;
    for (let [trying, halvings] = [stepped, 0]; trying.length > 0; halvings++) {
      const worse: Iterate[] = [];
      await this.measure(lockstep, trying, (one, residual, step) => {
        const before = one.residuals.at(-1) as number;
        const isSmall =
          step <= accuracy.stol || (step <= ROUNDING_STEP * accuracy.epsilon && residual > before / 2);
        const isNumber = Number.isFinite(residual);
        one.isDone = residual <= one.target || (isSmall && isNumber);
        if (one.isDone || residual < before || (halvings > MOST_HALVINGS && isNumber))
          this.record(one, residual);
        else if (halvings < MOST_HALVINGS || (halvings === MOST_HALVINGS && !scheme.retry)) worse.push(one);
        else this.fail(one);
      });
      lockstep.set(this.part, worse, () => [lengthAfter(halvings + 1) - lengthAfter(halvings)]);
      if (worse.length > 0) await lockstep.run(this.update);
      trying = worse;
    }
  }

  /** Evaluates the residual. `step` is the length of the last step, over `size`, which is the norm of the stage. */
  private async measure(
    lockstep: Lockstep,
    iterates: readonly Iterate[],
    take: (one: Iterate, residual: number, step: number, size: number) => void,
  ): Promise<void> {
    await evaluate(lockstep, this.operator, iterates, 'implicitEvaluations');
    await lockstep.run(this.norms.kernels);
    for (const one of iterates) {
      const [residual, step, size] = (await this.norms.read(one.attempt.engine)).squares.map(Math.sqrt);
      take(one, residual, step / size, size);
    }
  }

  private record(one: Iterate, residual: number): void {
    one.attempt.log('snes', () => monitorLine('snes', one.residuals.length, residual * this.shown(one)));
    one.residuals.push(residual);
    if (!Number.isFinite(residual)) one.attempt.failure = 'the residual of an implicit stage is not finite';
  }

  private fail(one: Iterate): void {
    const { residuals, target, attempt } = one;
    const [from, to, wanted] = [residuals[0], residuals.at(-1) as number, target].map((norm) =>
      short(norm * this.shown(one), 2),
    );
    attempt.failure = `Newton's method took the residual from ${from} to ${to} in ${residuals.length - 1} iterations, but should reach ${wanted}`;
  }

  private shown({ gammaDt }: Iterate): number {
    const { scheme, space } = this.context;
    return scheme.tolerances.kind === 'petsc' ? space.setup.unit / gammaDt : 1;
  }
}
