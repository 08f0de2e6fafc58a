/** Restarted GMRES (Saad and Schultz, 1986) for (I - gamma dt J) step = residual, preconditioned from the right. */

import type { Action } from '../../kernels/actions.js';
import { copied, KernelBuilder } from '../../kernels/builder.js';
import type { Field } from '../../kernels/field.js';
import type { Tangent } from '../../kernels/tangent.js';
import { readNumbers } from '../../kernels/totals.js';
import { HessenbergProblem } from '../../numerics/hessenberg.js';
import type { TermName } from '../../spec/time/parts.js';
import { short } from '../diagnostics/diagnosis.js';
import type { Lockstep } from '../time/lockstep.js';
import {
  type Attempt,
  type Context,
  type Counts,
  evaluate,
  type Preconditioner,
  type StageEquation,
} from './context.js';
import { type KrylovBasis, krylovBasis } from './krylov-basis.js';
import { monitorLine } from './monitors.js';

/** A whole cycle that leaves more than this part of its residual has stalled. */
const STALLED = 0.999;

/** The linear system of one attempt, and how far its solve has come. */
export class System {
  readonly place: number;
  readonly counts: Counts;
  iterations = 0;
  cycle: HessenbergProblem;

  /** `shown` puts a residual in the units that PETSc prints. */
  constructor(
    readonly attempt: Attempt,
    readonly residual: number,
    readonly target: number,
    readonly shown: number,
  ) {
    [this.place, this.counts, this.cycle] = [attempt.place, attempt.counts, new HessenbergProblem(residual)];
  }

  log(): void {
    this.attempt.log('ksp', () => monitorLine('ksp', this.iterations, this.cycle.residual * this.shown));
  }
}

export class Gmres {
  /** The right side, which it uses up, and the solution. */
  readonly residual: Field;
  readonly step: Field;
  private readonly basis: KrylovBasis;
  private readonly product: { readonly actions: readonly Action[]; readonly terms: readonly TermName[] };
  /** They put the direction into the step, and add it. */
  private readonly setting: readonly Action[];
  private readonly adding: readonly Action[];

  constructor(
    private readonly context: Context,
    equation: StageEquation,
    tangent: Tangent,
    terms: readonly TermName[],
    readonly preconditioner: Preconditioner | undefined,
  ) {
    const { space, loaded } = context;
    [this.residual, this.step] = ['residual', 'Newton step'].map((name) =>
      space.field(name, space.setup.nvars, { isCorrection: true, isShared: true }),
    );
    const vector = preconditioner?.input ?? tangent.direction;
    this.basis = krylovBasis(context, equation, tangent, { residual: this.residual, vector });
    this.product = { actions: tangent.actions, terms };
    this.setting = copied(space, 'Newton step', space.own, tangent.direction, this.step);
    const kernel = new KernelBuilder(space, 'Newton step');
    kernel.write(this.step, kernel.call('plus', kernel.read(this.step), kernel.read(tangent.direction)));
    this.adding = kernel.finish();
    const { assembly = [], factoring = [], application = [] } = this.preconditioner ?? {};
    loaded([tangent.actions, this.setting, this.adding, assembly, factoring, application].flat());
  }

  async solve(lockstep: Lockstep, all: readonly System[]): Promise<void> {
    const { basis } = this;
    for (const one of all) one.log();
    let open = all.filter((one) => this.goesOn(one));
    for (let isFirst = true; isFirst || open.length > 0; isFirst = false) {
      if (!isFirst) await evaluate(lockstep, this.product, open, 'linearIterations');
      lockstep.set(basis.size, [], () => []);
      await lockstep.run(isFirst ? basis.start : basis.restart);
      for (const one of isFirst ? [] : open)
        one.cycle = new HessenbergProblem(
          Math.sqrt((await readNumbers(one.attempt.engine, basis.products))[0]),
        );
      await this.iterate(lockstep, open);

      lockstep.set(basis.size, open, ({ cycle }) => [cycle.size]);
      lockstep.set(basis.weights, open, ({ cycle }) => cycle.solution());
      await lockstep.run(basis.combination(open.reduce((most, { cycle }) => Math.max(most, cycle.size), 0)));
      await lockstep.run([
        ...(this.preconditioner?.application ?? []),
        ...(isFirst ? this.setting : this.adding),
      ]);
      open = open.filter((one) => this.goesOn(one));
    }
    for (const { attempt, residual, cycle, target, iterations, shown } of all) {
      if (cycle.residual <= target) continue;
      const [from, to, wanted] = [residual, cycle.residual, target].map((norm) => short(norm * shown, 2));
      attempt.failure = `GMRES took the residual from ${from} to ${to} in ${iterations} iterations, but should reach ${wanted}`;
    }
  }

  /** One cycle. It ends before rounding has cost the basis its orthogonality. */
  private async iterate(lockstep: Lockstep, open: readonly System[]): Promise<void> {
    const { basis, context } = this;
    const deepest = context.accuracy.epsilon ** (2 / 3);
    const isUseful = ({ cycle }: System): boolean => cycle.residual > deepest * cycle.firstResidual;
    let active = open;
    for (let size = 1; size <= context.scheme.gmres.restart; size++) {
      active = active.filter((one) => this.goesOn(one) && isUseful(one));
      if (active.length === 0) return;
      // Members that wait get the same size, so that what they are given lands beyond their basis.
      lockstep.set(basis.size, open, () => [size]);
      await lockstep.run(this.preconditioner?.application ?? []);
      await evaluate(lockstep, this.product, active, 'linearIterations');
      await lockstep.run(basis.extension(size));
      for (const one of active) {
        const [squared, ...products] = await readNumbers(one.attempt.engine, basis.products);
        one.cycle.add([...products.slice(0, size), Math.sqrt(squared)]);
        one.iterations++;
        one.log();
      }
    }
  }

  private goesOn({ target, cycle, iterations }: System): boolean {
    const { restart, mostIterations } = this.context.scheme.gmres;
    const hasStalled = cycle.size === restart && cycle.residual > STALLED * cycle.firstResidual;
    return (
      cycle.residual > target && Number.isFinite(cycle.residual) && iterations < mostIterations && !hasStalled
    );
  }
}
