/**
 * Explicit integrators. Each stage evaluates the right-hand side into one field, and its update adds it at once to the
 * partial sums that later stages need. Partial sums that are multiples of one another share a register.
 *
 * An update is a kernel of its own, which overwrites the state, or else the end of the stage's last sweep. Other
 * workgroups of that sweep are still reading the stage's value, so the next value must then go to another field.
 */
import { sum, times } from '../../arrays.js';
import { buffersOf } from '../../backends/backend.js';
import type { Schedule } from '../../compiler/instructions.js';
import type { Kernel, Store } from '../../compiler/kernel.js';
import { type Action, isKernel } from '../../kernels/actions.js';
import { KernelBuilder, type State } from '../../kernels/builder.js';
import { canBeDry } from '../../kernels/compose.js';
import type { Field } from '../../kernels/field.js';
import { absorbed, rebound, storesTo } from '../../kernels/fusion.js';
import type { Workspace } from '../../kernels/workspace.js';
import { withoutRounding } from '../../schemes/positivity.js';
import type { StepStatus } from './status.js';

type Row = readonly number[];

export interface Stage {
  /** When its right-hand side is evaluated, and its weight in the step, both as parts of dt. */
  readonly time: number;
  readonly weight: number;
  /** They evaluate its right-hand side and take it in. The last stage leaves the result in the state. */
  readonly actions: readonly Action[];
}

/** The factor by which the weights in a row up to `stage` exceed another row's, if it is the same for all. */
function multiple(row: Row, other: Row, stage: number): number | undefined {
  const pivot = other.findIndex((weight) => weight !== 0);
  const factor = row[pivot] / other[pivot];
  const agrees = (weight: number, i: number): boolean => Math.abs(weight - factor * other[i]) <= 1e-15;
  return row.slice(0, stage + 1).every(agrees) ? factor : undefined;
}

/** The part of a stage's change of the state that is a row's partial sum, if the part is no more than `most`. */
function partOfChange(row: Row, rows: readonly Row[], stage: number, most: number): number | undefined {
  const factor = multiple(row, rows[stage], stage);
  return most > 0 && Math.abs(factor ?? Infinity) <= most ? factor : undefined;
}

/**
 * After each stage, the rows whose partial sums are held in registers. A partial sum is instead taken from how the state
 * has changed, as in Shu and Osher's form, if it is at most `mostOfChange` of the change. It then has the same part of
 * the state's rounding error too. Nothing else may change the state, unless this is 0.
 */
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

export interface Integrator {
  /** Begins a step, where it needs more than its stages. */
  readonly opening: readonly Action[];
  readonly stages: readonly Stage[];
  /** Each field that a step changes, and the field that keeps its value from before. */
  readonly restored: readonly (readonly [Field, Field])[];
  /** Leaves the right-hand side of the state in `rhs`, and takes no step. */
  readonly evaluation: readonly Action[];
  /** The estimate of what the solution lacks, if the method makes an estimate. */
  readonly correction?: Field;
}

/** What a step is made from. */
export interface Ingredients {
  readonly space: Workspace;
  readonly status: StepStatus;
  /** Turns the state into its right-hand side, in `rhs`. */
  readonly evaluation: readonly Action[];
  /** Follows each evaluation that is a stage's. */
  readonly afterStage: readonly Schedule[];
  readonly rhs: Field;
  /** Gets the state at the start of the step. */
  readonly previous: Field;
}

/** The last kernel of an evaluation, and its stores of the right-hand side. */
interface Sweep {
  readonly kernel: Kernel;
  readonly results: readonly Store[];
}

/** Each stage's last sweep is compiled anew, which pays only for a few. */
const MOST_FUSED_STAGES = 4;
/** In f32, this part of another rounding adds 3% to the rounding of the result. */
const MOST_OF_CHANGE_IN_F32 = 1 / 4;

/**
 * Whether updates may be fused with sweeps. A single stage would have to overwrite its own input, and the wall of a body
 * is set in the state itself. The sweeps of df64 take long to compile, and beside them an update costs nothing.
 */
export function mayFuse({ target, setup }: Workspace): boolean {
  const { stages, correction } = setup.tableau;
  const hasFewStages = stages.length > 1 && stages.length <= MOST_FUSED_STAGES;
  const suitsDevice = Boolean(target.isWide) && target.precision !== 'df64';
  return suitsDevice && hasFewStages && !correction && !setup.additive && !setup.physics.immersed;
}

/** What `planRegisters` takes. Only a fused step, whose memory traffic is all in its sweeps, trades rounding for less of it. */
function mostOfChangeIn({ setup, target }: Workspace, isFused: boolean): number {
  if (canBeDry(setup) || setup.physics.immersed || setup.tableau.correction) return 0;
  if (!isFused) return Number(target.precision === 'f64');
  return target.precision === 'f32' ? MOST_OF_CHANGE_IN_F32 : 1;
}

/**
 * Without a sweep to fuse with, each stage lies in the state, and the first saves the start in `previous`.
 *
 * With a sweep, the state keeps the start, and the stages take turns in two fields: each adds up its right-hand side in the
 * field that it does not read, and puts the next value in its place. The last stage writes the state, and saves the start
 * in `previous`, which until then serves as a register.
 */
function integrator(given: Ingredients, sweep?: Sweep): Integrator {
  const { space, status, evaluation, afterStage, rhs, previous } = given;
  const { setup, state } = space;
  const { nvars, tableau, physics, spec, positivity } = setup;
  const { correction } = tableau;
  const last = tableau.stages.length - 1;
  const rows = [...tableau.stages.slice(1), tableau.weights, ...(correction ? [correction.weights] : [])];
  const mostOfChange = mostOfChangeIn(space, Boolean(sweep));
  const held = planRegisters(rows, last + 1, mostOfChange);
  const lent = sweep ? [previous] : [];
  const lacking = Math.max(0, ...held.map(({ length }) => length - lent.length));
  const registers = [...lent, ...space.fields('partial sums', lacking, nvars)];
  const turns = sweep ? [rhs, space.field('second stage', nvars)] : [];
  const [estimate, earlier] = space.fields('correction', correction && status.retries ? 2 : 1, nvars);
  if (correction) space.keep('correction', estimate);
  // HyPar sets the wall of a body once more before a step. Its Euler step then goes on in the same array.
  const opens = Boolean((physics.immersed && spec.integrator.name !== 'euler') || correction?.shares[0]);
  /** While this is set, a fused first stage stores only its right-hand side. That saves compiling a sweep that does so. */
  const onlyEvaluates = space.field('only evaluates', 1, { place: 'global' });

  /** What a stage starts from. The step's first kernel saves the start, unless the state keeps it. */
  function startOf(kernel: KernelBuilder, stage: number, isFirst: boolean): State {
    const start = kernel.read(isFirst || sweep ? state : previous);
    if (isFirst && !sweep) kernel.write(previous, start, { when: status.running(kernel) });
    if (isFirst && earlier) kernel.write(earlier, kernel.read(estimate));
    return kernel.call('combine', start, correction?.shares[stage] ?? 0, kernel.read(estimate));
  }

  /** A row's partial sum up to a stage, in a kernel whose state is the value that the stage made. */
  function sumUpTo(kernel: KernelBuilder, stage: number, row: Row, start: State): State {
    if (stage < 0) return kernel.zeros();
    const part = partOfChange(row, rows, stage, mostOfChange);
    if (part !== undefined)
      return kernel.scaled(part, kernel.call('minus', kernel.read(kernel.space.state), start));
    const factors = held[stage].map((other) => multiple(row, other, stage));
    const slot = factors.findIndex((factor) => factor !== undefined);
    return slot < 0 ? kernel.zeros() : kernel.scaled(factors[slot] as number, kernel.read(registers[slot]));
  }

  function actionsOf(stage: number): Action[] {
    const [input, output] = [turns[(stage - 1) % 2] ?? state, turns[stage % 2] ?? rhs];
    const substitutes = new Map([
      [state.buffer, input.buffer],
      [rhs.buffer, output.buffer],
    ]);
    const name = sweep ? `${sweep.kernel.name} and update` : `stage ${stage + 1}`;
    const kernel = new KernelBuilder(space.withState(input), name, space.own, sweep?.kernel.axis);
    const slope = sweep ? absorbed(kernel, sweep.kernel, sweep.results, substitutes) : kernel.read(rhs);
    const start = startOf(kernel, stage + 1, stage === 0 && !opens);
    const sumOf = (row: Row): State =>
      kernel.call('combine', sumUpTo(kernel, stage - 1, row, start), kernel.step(row[stage]), slope);
    const next = withoutRounding(kernel, kernel.call('plus', start, sumOf(rows[stage])));
    const kept = sweep && stage === last ? [start] : (held[stage] ?? []).map(sumOf);

    const number = positivity || stage === last ? stage + 1 : undefined;
    const steps = kernel.all(sweep && stage === 0 ? [kernel.apply('not', kernel.isSet(onlyEvaluates))] : []);
    const [inStep, when] = [undefined, number].map((one) => kernel.all([steps, status.running(kernel, one)]));
    if (sweep) {
      // A stage that does not run hands its input on, so the state ends as it was, or as the stage that failed made it.
      const idle = kernel.select(steps, kernel.read(input), slope);
      kernel.write(stage === last ? state : output, kernel.select(when, next, idle));
    } else kernel.write(state, next, { when });
    for (const [slot, values] of kept.entries())
      kernel.write(registers[slot], values, { when: sweep && inStep });
    if (number) status.watch(kernel, number, next, when);
    if (correction && stage === last)
      kernel.write(estimate, kernel.call('plus', kernel.read(estimate), sumOf(correction.weights)), { when });

    const moved = (actions: readonly Action[]): Action[] => rebound(actions, substitutes);
    return sweep
      ? [...moved(evaluation.slice(0, -1)), ...kernel.finish(), ...moved(afterStage)]
      : [...evaluation, ...afterStage, ...kernel.finish()];
  }

  const opening = new KernelBuilder(space, 'opening');
  if (opens) opening.write(state, startOf(opening, 0, true), { when: status.running(opening) });
  const stages = tableau.stages.map((row, stage) => ({
    time: sum(row),
    weight: tableau.weights[stage],
    actions: actionsOf(stage),
  }));
  const only =
    (value: number): Action =>
    (engine) =>
      engine.write(onlyEvaluates.buffer, 0, [value]);
  return {
    opening: opening.finish(),
    stages,
    restored: [[state, previous], ...(earlier ? [[estimate, earlier] as const] : [])],
    evaluation: sweep ? [only(1), ...stages[0].actions.slice(0, evaluation.length), only(0)] : evaluation,
    correction: correction && estimate,
  };
}

/** Updates are fused where the evaluation ends in a kernel that sets all of `rhs`, and that can bind their buffers too. */
export function explicitIntegrator(given: Ingredients): Integrator {
  const { space, evaluation, rhs } = given;
  const last = evaluation.at(-1);
  const kernel = mayFuse(space) && last && isKernel(last) ? last.kernel : undefined;
  const results = kernel && storesTo(kernel, rhs, space.own);
  const fused = results && integrator(given, { kernel, results });
  const fits = (action: Action): boolean =>
    !isKernel(action) || buffersOf([action]).length <= (space.target.bindings ?? Infinity);
  return fused?.stages.every(({ actions }) => actions.every(fits)) ? fused : integrator(given);
}
