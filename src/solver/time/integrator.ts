/**
 * Explicit integrators. Each stage evaluates the right-hand side into one field, and its update adds that at once to the
 * partial sums that later stages need. Partial sums that are multiples of one another share a register.
 *
 * An update is a kernel of its own, which overwrites the state, or else the end of the stage's last sweep. Other
 * workgroups of that sweep are still reading the stage's value, so the next value must then go to another field.
 */
import { sum, times } from '../../arrays.js';
import { buffersOf } from '../../backends/backend.js';
import type { Scalar } from '../../compiler/graph.js';
import type { Schedule } from '../../compiler/instructions.js';
import { choose } from '../../compiler/values.js';
import type { Setup } from '../../setup/setup.js';
import type { Tableau } from '../../spec/time/tableau.js';
import { type Action, isKernel } from '../kernels/actions.js';
import { KernelBuilder, type State } from '../kernels/builder.js';
import { canBeDry } from '../kernels/compose.js';
import { type Field, realBuffer, uniformField } from '../kernels/field.js';
import { absorbed, reboundActions, storesTo } from '../kernels/fusion.js';
import type { Workspace } from '../kernels/workspace.js';
import { withoutRounding } from '../spatial/positivity.js';

type Row = readonly number[];

export interface Stage {
  /** When its right-hand side is evaluated, and its weight in the step, both as parts of dt. */
  readonly time: number;
  readonly weight: number;
  /** They evaluate its right-hand side and take it in. Those of the last stage leave the result in the state. */
  readonly actions: readonly Action[];
}

/** The factor by which the weights in a row up to `stage` exceed those in another, if they all agree on one. */
function multiple(row: Row, other: Row, stage: number): number | undefined {
  const pivot = other.findIndex((weight) => weight !== 0);
  const factor = row[pivot] / other[pivot];
  const agrees = (weight: number, i: number): boolean => Math.abs(weight - factor * other[i]) <= 1e-15;
  return row.slice(0, stage + 1).every(agrees) ? factor : undefined;
}

/** The part of a stage's change of the state that is a row's partial sum, if that is no more than `most`. */
function partOfChange(row: Row, rows: readonly Row[], stage: number, most: number): number | undefined {
  const factor = multiple(row, rows[stage], stage);
  return most > 0 && Math.abs(factor ?? Infinity) <= most ? factor : undefined;
}

/** After each stage, the rows whose partial sums are held in registers. */
function planRegisters(rows: readonly Row[], stages: number, mostOfChange: number): Row[][] {
  return times(stages - 1, (stage) => {
    const held: Row[] = [];
    for (const row of rows.slice(stage + 1)) {
      const begun = row.slice(0, stage + 1).some((weight) => weight !== 0);
      const isKnown = partOfChange(row, rows, stage, mostOfChange) !== undefined;
      if (begun && !isKnown && held.every((other) => multiple(row, other, stage) === undefined))
        held.push(row);
    }
    return held;
  });
}

/** The arithmetic of a tableau's stages. */
class PartialSums {
  /** How many registers it needs. */
  readonly count: number;
  private readonly rows: readonly Row[];
  private readonly plan: readonly Row[][];

  /**
   * A partial sum is taken from how the state has changed, as in Shu and Osher's form, if it is at most `mostOfChange` of
   * that. It then has that part of the state's rounding error too. Nothing else may change the state, unless this is 0.
   */
  constructor(
    { stages, weights, correction }: Tableau,
    private readonly mostOfChange: number,
  ) {
    this.rows = [...stages.slice(1), weights, ...(correction ? [correction.weights] : [])];
    this.plan = planRegisters(this.rows, stages.length, mostOfChange);
    this.count = Math.max(0, ...this.plan.map((held) => held.length));
  }

  /** In a kernel whose state is a stage's value: the next value, what the registers are to hold, and any row's sum. */
  after(
    kernel: KernelBuilder,
    stage: number,
    { start, rhs }: Readonly<Record<'start' | 'rhs', State>>,
    registers: readonly Field[],
  ): { next: State; held: State[]; sumOf(row: Row): State } {
    const { rows, plan, mostOfChange } = this;
    function earlierSum(row: Row): State {
      const part = stage > 0 ? partOfChange(row, rows, stage - 1, mostOfChange) : undefined;
      if (part !== undefined)
        return kernel.scaled(part, kernel.call('minus', kernel.read(kernel.space.state), start));
      const factors = (plan[stage - 1] ?? []).map((held) => multiple(row, held, stage - 1));
      const slot = factors.findIndex((factor) => factor !== undefined);
      return slot < 0 ? kernel.zeros() : kernel.scaled(factors[slot] as number, kernel.read(registers[slot]));
    }
    const sumOf = (row: Row): State => kernel.call('combine', earlierSum(row), kernel.step(row[stage]), rhs);
    const next = withoutRounding(kernel, kernel.call('plus', start, sumOf(rows[stage])));
    return { next, held: (plan[stage] ?? []).map(sumOf), sumOf };
  }
}

/** Stops a run in the stage at which it fails. Stages count from 1. */
export interface StepGuard {
  running(kernel: KernelBuilder, stage?: number): Scalar;
  /** Fails the step where a stage's result is bad, and `when` holds. */
  watch(kernel: KernelBuilder, stage: number, result: State, when: Scalar): void;
  /** Fails the step after its stages. */
  fail(kernel: KernelBuilder, when: Scalar): void;
  /** Holds after the tick of a step that is to be taken again. */
  rejected(kernel: KernelBuilder): Scalar;
  /** Before the next step: forgets that such a step has failed. */
  forgive(kernel: KernelBuilder): void;
}

export interface Integrator {
  /** Begins a step, where it needs more than its stages. */
  readonly opening: readonly Schedule[];
  readonly stages: readonly Stage[];
  /** Follows the tick, and takes back what a rejected step has changed beside the state. */
  readonly undoing: readonly Schedule[];
  /** Leaves the right-hand side of the state in `rhs`, and takes no step. */
  readonly evaluation: readonly Action[];
  /** The estimate of what the solution lacks, for a method that has one. */
  readonly correction?: Field;
}

/** What a step is made from. */
export interface Ingredients {
  readonly space: Workspace;
  readonly guard: StepGuard;
  /** Turns the state into its right-hand side, in `rhs`. */
  readonly evaluation: readonly Action[];
  /** Follows each evaluation that is a stage's. */
  readonly afterStage: readonly Schedule[];
  readonly rhs: Field;
  /** Gets the state at the start of the step. */
  readonly previous: Field;
}

/** Each stage's last sweep is compiled anew, which pays only for a few. */
const MOST_FUSED_STAGES = 4;
/** In f32, this part of another rounding adds 3% to that of the result. */
const MOST_OF_CHANGE_IN_F32 = 1 / 4;

const stagesOf = ({ stages, weights }: Tableau, actionsOf: (stage: number) => Action[]): Stage[] =>
  stages.map((row, stage) => ({ time: sum(row), weight: weights[stage], actions: actionsOf(stage) }));

/** The number under which a stage can fail, if it can. */
const watchedAs = ({ positivity, tableau }: Setup, stage: number): number | undefined =>
  positivity || stage === tableau.stages.length - 1 ? stage + 1 : undefined;

/** With a kernel for each update. */
export function plainIntegrator({
  space,
  guard,
  evaluation,
  afterStage,
  rhs,
  previous,
}: Ingredients): Integrator {
  const { setup, target } = space;
  const { nvars, tableau, physics, spec } = setup;
  const { stages, correction } = tableau;
  const usesChanges = target.precision === 'f64' && !physics.immersed && !correction && !canBeDry(setup);
  const sums = new PartialSums(tableau, usesChanges ? 1 : 0);
  const registers = space.fields('partial sums', sums.count, nvars);
  const estimate = space.field('correction', nvars);
  if (correction) space.keep('correction', estimate);
  const earlier = correction && space.retries ? space.field('previous correction', nvars) : undefined;
  // HyPar sets the wall of a body once more before a step. Its Euler step then goes on in the same array.
  const opens = Boolean((physics.immersed && spec.integrator.name !== 'euler') || correction?.shares[0]);

  /** Saves the state at the start of the step, and gives what a stage starts from. */
  function begin(kernel: KernelBuilder, isFirst: boolean, stage: number): State {
    const start = kernel.read(isFirst ? space.state : previous);
    kernel.write(previous, start, { when: guard.running(kernel) });
    if (isFirst && earlier) kernel.write(earlier, kernel.read(estimate));
    return kernel.call('combine', start, correction?.shares[stage] ?? 0, kernel.read(estimate));
  }

  function opening(): Schedule[] {
    const kernel = new KernelBuilder(space, 'opening');
    kernel.write(space.state, begin(kernel, true, 0), { when: guard.running(kernel) });
    return kernel.finish();
  }

  function update(stage: number): Schedule[] {
    const kernel = new KernelBuilder(space, `stage ${stage + 1}`);
    const number = watchedAs(setup, stage);
    const when = guard.running(kernel, number);
    const start = begin(kernel, stage === 0 && !opens, stage + 1);
    const { next, held, sumOf } = sums.after(kernel, stage, { start, rhs: kernel.read(rhs) }, registers);
    kernel.write(space.state, next, { when });
    for (const [slot, values] of held.entries()) kernel.write(registers[slot], values);
    if (number) guard.watch(kernel, number, next, when);
    if (correction && stage === stages.length - 1)
      kernel.write(estimate, kernel.call('plus', kernel.read(estimate), sumOf(correction.weights)), { when });
    return kernel.finish();
  }

  const undoing = new KernelBuilder(space, 'rejection');
  if (earlier) undoing.write(estimate, undoing.read(earlier), { when: guard.rejected(undoing) });
  return {
    undoing: undoing.finish(),
    opening: opens ? opening() : [],
    stages: stagesOf(tableau, (stage) => [...evaluation, ...afterStage, ...update(stage)]),
    evaluation,
    correction: correction && estimate,
  };
}

/**
 * Whether `fusedIntegrator` is worth a try. A single stage would have to overwrite its own input, and the wall of a body
 * is set in the state itself. The sweeps of df64 take long to compile, and beside them an update costs nothing.
 */
export function mayFuse({ target, setup }: Workspace): boolean {
  const { stages, correction } = setup.tableau;
  const hasFewStages = stages.length > 1 && stages.length <= MOST_FUSED_STAGES;
  return (
    Boolean(target.isWide) &&
    target.precision !== 'df64' &&
    hasFewStages &&
    !correction &&
    !setup.physics.immersed
  );
}

/**
 * With each update in the last sweep. The stages take turns in two fields: each adds up its right-hand side in the one
 * that it does not read, and puts the next value in its place. Only the last writes the state. It also saves the old one in
 * `previous`, which until then serves as a register.
 *
 * It gives nothing if the evaluation does not end in a kernel that sets all of `rhs`, or if that would bind too many buffers.
 */
export function fusedIntegrator({
  space,
  guard,
  evaluation,
  afterStage,
  rhs,
  previous,
}: Ingredients): Integrator | undefined {
  const { setup, target, state } = space;
  const { nvars, tableau } = setup;
  const last = evaluation[evaluation.length - 1];
  const sweep = isKernel(last) ? last.kernel : undefined;
  const results = sweep && storesTo(sweep, rhs, space.own);
  if (!results) return undefined;
  const sums = new PartialSums(
    tableau,
    canBeDry(setup) ? 0 : target.precision === 'f32' ? MOST_OF_CHANGE_IN_F32 : 1,
  );
  const registers = [previous, ...space.fields('partial sums', Math.max(0, sums.count - 1), nvars)];
  const turns = [rhs, space.field('second stage', nvars)];
  /** While this is set, the first stage stores only its right-hand side. That saves compiling a sweep that does so. */
  const evaluates = uniformField(realBuffer('evaluates', 1), 0, 1, space.grid.ndims);

  const actionsOf = (stage: number): Action[] => {
    const [input, output] = [stage > 0 ? turns[(stage - 1) % 2] : state, turns[stage % 2]];
    const substitutes = new Map([
      [state.buffer, input.buffer],
      [rhs.buffer, output.buffer],
    ]);
    const kernel = new KernelBuilder(
      space.withState(input),
      `${sweep.name} and update`,
      space.own,
      sweep.axis,
    );
    const rates = absorbed(kernel, sweep, results, substitutes);
    const [start, isLast] = [kernel.read(state), stage === tableau.stages.length - 1];
    const { next, held } = sums.after(kernel, stage, { start, rhs: rates }, registers);

    const number = watchedAs(setup, stage);
    const steps = stage > 0 ? kernel.graph.constant(1) : kernel.apply('not', kernel.isSet(evaluates));
    const [inStep, inStage] = [undefined, number].map((one) =>
      kernel.all([steps, guard.running(kernel, one)]),
    );
    // A stage that does not run hands its input on, so the state ends as it was, or as the stage that failed made it.
    const idle = choose(kernel.graph, steps, kernel.read(input), rates);
    kernel.write(isLast ? state : output, choose(kernel.graph, inStage, next, idle) as State);
    for (const [slot, values] of (isLast ? [start] : held).entries())
      kernel.write(registers[slot], values, { when: inStep });
    if (number) guard.watch(kernel, number, next, inStage);

    const moved = (actions: readonly Action[]): Action[] => reboundActions(space, actions, substitutes);
    return [...moved(evaluation.slice(0, -1)), ...kernel.finish(), ...moved(afterStage)];
  };

  const stages = stagesOf(tableau, actionsOf);
  const kernels = stages.flatMap(({ actions }) => actions.filter(isKernel));
  if (kernels.some((kernel) => buffersOf([kernel]).length > (target.bindings ?? Infinity))) return undefined;
  const setting =
    (value: number): Action =>
    (engine) =>
      engine.write(evaluates.buffer, 0, [value]);
  const first = stages[0].actions.slice(0, evaluation.length);
  return { opening: [], undoing: [], stages, evaluation: [setting(1), ...first, setting(0)] };
}
