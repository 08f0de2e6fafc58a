/** Newton's method for an implicit stage, with GMRES for its linear systems, and a search that halves a step that does not help. */

import type { Scalar } from '../../compiler/graph.js';
import { KernelBuilder, type State } from '../../kernels/builder.js';
import type { Field } from '../../kernels/field.js';
import { tangentOf } from '../../kernels/tangent.js';
import { totalsOf } from '../../kernels/totals.js';
import type { Operator } from '../discretisation.js';
import type { Lockstep } from '../time/lockstep.js';
import { type Context, evaluate, type StageEquation, type StageSolver } from './context.js';
import type { Iteration } from './gmres.js';
import { giveUp, gmres, record } from './gmres.js';

const MOST_HALVINGS = 6;
/** A step of fewer roundings of the stage than this, which no longer halves the residual, is made of rounding errors. */
const ROUNDING_STEP = 64;

/** The part of a step that the search tries. After the last halving, it goes back to the whole. */
const lengthAfter = (halvings: number): number => (halvings > MOST_HALVINGS ? 1 : 2 ** -halvings);

interface Iterate extends Iteration {
  readonly gammaDt: number;
  isDone: boolean;
}

const isOpen = ({ isDone, attempt }: Iterate): boolean => !isDone && !attempt.failure;

const fail = (one: Iterate): void => giveUp(one, "Newton's method", one.residuals.at(-1) as number);

function accept(one: Iterate, residual: number): void {
  record(one, 'snes', residual);
  if (!Number.isFinite(residual)) one.attempt.failure = 'the residual of an implicit stage is not finite';
}

/** The operator takes the stage to `output`. */
export function newtonKrylov(
  context: Context,
  equation: StageEquation,
  operator: Operator,
  output: Field,
): StageSolver {
  const { space, stage, loaded, accuracy, scheme } = context;
  const { base, increment, gammaDt, scales } = equation;
  const { isOneStep, mostIterations } = scheme.newton;
  const linear = gmres(context, equation, tangentOf(space, operator.actions, stage, output), operator.terms);

  const norms = totalsOf(space, 'residual', (kernel) => {
    const [factor] = kernel.read(gammaDt);
    const values = kernel.call('stage_residual', kernel.read(increment), kernel.read(output), factor);
    kernel.write(linear.residual, values);
    const squared = (one: State): Scalar => kernel.call('squared_norm', one, kernel.read(scales));
    return { squares: ['add', [values, kernel.read(linear.step), kernel.read(stage)].map(squared)] };
  });

  /** The update adds this part of the step. */
  const part = space.uniform(1);
  const kernel = new KernelBuilder(space, 'Newton update');
  const next = kernel.call('combine', kernel.read(increment), kernel.read(part)[0], kernel.read(linear.step));
  const when = kernel.graph.asTruth(kernel.read(part)[0]);
  kernel.write(increment, next, { when });
  kernel.write(stage, kernel.call('plus', kernel.read(base), next), { when });
  const update = kernel.finish();
  loaded([...norms.kernels, ...update]);

  /** Evaluates the residuals, and gives for each iterate the norms of its residual, of its last step and of its stage. */
  async function measure(lockstep: Lockstep, iterates: readonly Iterate[]): Promise<[Iterate, number[]][]> {
    await evaluate(lockstep, operator, iterates, 'implicitEvaluations');
    await lockstep.run(norms.kernels);
    const found: [Iterate, number[]][] = [];
    for (const one of iterates)
      found.push([one, (await norms.read(one.member.engine)).squares.map(Math.sqrt)]);
    return found;
  }

  /**
   * Judges the steps that have just been taken, and takes back half of each until the residual has fallen. At a kink of a
   * limiter it may never fall. Unless the time step can be shortened, the whole step is then taken, to get past the kink.
   */
  async function search(lockstep: Lockstep, stepped: readonly Iterate[]): Promise<void> {
    for (let [trying, halvings] = [stepped, 0]; trying.length > 0; halvings++) {
      const worse: Iterate[] = [];
      for (const [one, [residual, length, size]] of await measure(lockstep, trying)) {
        const [before, step] = [one.residuals.at(-1) as number, length / size];
        const isSmall =
          step <= accuracy.stol || (step <= ROUNDING_STEP * accuracy.epsilon && residual > before / 2);
        const isNumber = Number.isFinite(residual);
        one.isDone = residual <= one.target || (isSmall && isNumber);
        if (one.isDone || residual < before || (halvings > MOST_HALVINGS && isNumber)) accept(one, residual);
        else if (halvings < MOST_HALVINGS || (halvings === MOST_HALVINGS && !scheme.retry)) worse.push(one);
        else fail(one);
      }
      lockstep.set(part, worse, () => [lengthAfter(halvings + 1) - lengthAfter(halvings)]);
      if (worse.length > 0) await lockstep.run(update);
      trying = worse;
    }
  }

  let factoredFor = 0;
  return async (lockstep, attempts, gamma, isFirst) => {
    const iterates = attempts.map((attempt): Iterate => {
      const gammaDt = gamma * attempt.dt;
      const shown = scheme.tolerances.kind === 'petsc' ? space.setup.unit / gammaDt : 1;
      return { member: attempt.member, attempt, gammaDt, shown, residuals: [], target: 0, isDone: false };
    });
    for (const [one, [residual, , size]] of await measure(lockstep, iterates)) {
      one.target = accuracy.newtonTarget(residual, one.gammaDt, size);
      one.isDone = !isOneStep && residual <= one.target;
      accept(one, residual);
    }
    if (isFirst) await lockstep.run(linear.assembly);
    if (isFirst || gamma !== factoredFor) await lockstep.run(linear.factoring);
    factoredFor = gamma;

    for (let open = iterates.filter(isOpen); open.length > 0; open = open.filter(isOpen)) {
      for (const { member } of open) member.solves.newtonIterations++;
      await linear.solve(lockstep, open, (one, residual) =>
        accuracy.linearTarget(residual, one.target, one.gammaDt),
      );
      open = open.filter(isOpen);
      lockstep.set(part, open, () => [1]);
      await lockstep.run(update);
      if (isOneStep) return;
      await search(lockstep, open);
      for (const one of open.filter(isOpen)) if (one.residuals.length > mostIterations) fail(one);
    }
  };
}
