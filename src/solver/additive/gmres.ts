/** Restarted GMRES (Saad and Schultz, 1986) for (I - gamma dt J) step = residual, preconditioned from the right. */

import { copied, KernelBuilder } from '../../kernels/builder.js';
import type { Field } from '../../kernels/field.js';
import type { Tangent } from '../../kernels/tangent.js';
import { readField } from '../../kernels/totals.js';
import { HessenbergProblem } from '../../numerics/hessenberg.js';
import type { TermName } from '../../spec/time/parts.js';
import { short } from '../diagnostics/diagnosis.js';
import type { Lockstep } from '../time/lockstep.js';
import { type Attempt, type Context, evaluate, type Preconditioner, type StageEquation } from './context.js';
import { krylovBasis } from './krylov-basis.js';
import { monitorLine } from './monitors.js';
import { preconditionerOf } from './preconditioner.js';

/** A whole cycle that leaves more than this part of its residual has stalled. */
const STALLED = 0.999;

/** How far an iteration has come with one attempt's equations. */
export interface Iteration extends Pick<Attempt, 'member'> {
  readonly attempt: Attempt;
  /** The norm of the residual before the first iteration, and after each. */
  readonly residuals: number[];
  target: number;
  /** Puts a residual in the units that PETSc prints. */
  readonly shown: number;
}

interface LinearIteration extends Iteration {
  cycle: HessenbergProblem;
}

export function record(one: Iteration, monitor: 'snes' | 'ksp', residual: number): void {
  one.attempt.log(monitor, () => monitorLine(monitor, one.residuals.length, residual * one.shown));
  one.residuals.push(residual);
}

export function giveUp({ attempt, residuals, target, shown }: Iteration, method: string, last: number): void {
  const [from, to, wanted] = [residuals[0], last, target].map((norm) => short(norm * shown, 2));
  attempt.failure = `${method} took the residual from ${from} to ${to} in ${residuals.length - 1} iterations, but should reach ${wanted}`;
}

export interface Gmres extends Pick<Preconditioner, 'assembly' | 'factoring'> {
  /** The right side, which it uses up, and the solution. */
  readonly residual: Field;
  readonly step: Field;
  /** Solves for the next steps of some iterations of Newton's method. */
  solve<T extends Iteration>(
    lockstep: Lockstep,
    outer: readonly T[],
    targetOf: (one: T, residual: number) => number,
  ): Promise<void>;
}

export function gmres(
  context: Context,
  equation: StageEquation,
  tangent: Tangent,
  terms: readonly TermName[],
): Gmres {
  const { space, loaded, accuracy } = context;
  const { restart, mostIterations } = context.scheme.gmres;
  const { input, assembly, factoring, application } = preconditionerOf(context, equation, tangent.direction);
  const [residual, step] = ['residual', 'Newton step'].map((name) =>
    space.field(name, space.setup.nvars, { isCorrection: true, isShared: true }),
  );
  const basis = krylovBasis(context, equation, tangent, { residual, vector: input });
  const product = { actions: tangent.actions, terms };
  const setting = copied(space, 'Newton step', space.own, tangent.direction, step);
  const kernel = new KernelBuilder(space, 'Newton step');
  kernel.write(step, kernel.call('plus', kernel.read(step), kernel.read(tangent.direction)));
  const adding = kernel.finish();
  loaded([tangent.actions, setting, adding, assembly, factoring, application].flat());

  function goesOn({ target, cycle, residuals }: LinearIteration): boolean {
    const hasStalled = cycle.size === restart && cycle.residual > STALLED * cycle.firstResidual;
    const isOpen = cycle.residual > target && Number.isFinite(cycle.residual);
    return isOpen && residuals.length <= mostIterations && !hasStalled;
  }

  /** One cycle. It ends before rounding has cost the basis its orthogonality. */
  async function iterate(lockstep: Lockstep, open: readonly LinearIteration[]): Promise<void> {
    const deepest = accuracy.epsilon ** (2 / 3);
    let active = open;
    for (let size = 1; size <= restart; size++) {
      active = active.filter((one) => goesOn(one) && one.cycle.residual > deepest * one.cycle.firstResidual);
      if (active.length === 0) return;
      // Members that wait get the same size, so that what they are given lands beyond their basis.
      lockstep.set(basis.size, open, () => [size]);
      await lockstep.run(application);
      await evaluate(lockstep, product, active, 'linearIterations');
      await lockstep.run(basis.extension(size));
      for (const one of active) {
        const [squared, ...products] = await readField(one.member.engine, basis.products);
        one.cycle.add([...products.slice(0, size), Math.sqrt(squared)]);
        record(one, 'ksp', one.cycle.residual);
      }
    }
  }

  const solve: Gmres['solve'] = async (lockstep, outer, targetOf) => {
    const all = outer.map((one): LinearIteration => {
      const [{ member, attempt, shown }, first] = [one, one.residuals.at(-1) as number];
      return {
        member,
        attempt,
        shown,
        residuals: [],
        target: targetOf(one, first),
        cycle: new HessenbergProblem(first),
      };
    });
    for (const one of all) record(one, 'ksp', one.cycle.residual);
    let open = all.filter(goesOn);
    for (let isFirst = true; isFirst || open.length > 0; isFirst = false) {
      if (!isFirst) await evaluate(lockstep, product, open, 'linearIterations');
      lockstep.set(basis.size, [], () => []);
      await lockstep.run(isFirst ? basis.start : basis.restart);
      for (const one of isFirst ? [] : open)
        one.cycle = new HessenbergProblem(Math.sqrt((await readField(one.member.engine, basis.products))[0]));
      await iterate(lockstep, open);
      lockstep.set(basis.size, open, ({ cycle }) => [cycle.size]);
      lockstep.set(basis.weights, open, ({ cycle }) => cycle.solution());
      await lockstep.run(basis.combination(Math.max(0, ...open.map(({ cycle }) => cycle.size))));
      await lockstep.run([...application, ...(isFirst ? setting : adding)]);
      open = open.filter(goesOn);
    }
    for (const one of all) if (!(one.cycle.residual <= one.target)) giveUp(one, 'GMRES', one.cycle.residual);
  };
  return { residual, step, assembly, factoring, solve };
}
