/** What each kind of kernel in a time step costs. */
import { cached, product, sum, times } from '../arrays.js';
import type { KernelCounts } from '../backends/backend.js';
import { arithmeticsOf, entryBytes } from '../backends/gpu/arithmetic.js';
import { secondsEach } from '../backends/timing.js';
import type { Schedule } from '../compiler/instructions.js';
import type { Access } from '../compiler/memory.js';
import type { Solver } from '../driver/solver.js';
import { isKernel } from '../kernels/actions.js';
import type { Plan } from '../solver/plan.js';

/** The counts that only a GPU has. Of several kernels, these are the worst. */
export type GpuCounts = Omit<KernelCounts, 'dispatches' | 'operations'>;

/** Each figure is per point of the grid and per stage, except the dispatches, which are per stage. */
export interface Cost extends Partial<GpuCounts> {
  readonly name: string;
  readonly dispatches: number;
  /** The arithmetic of the points themselves, without halos, prologues and safeguards that are skipped. */
  readonly operations: number;
  /** Moved to and from fields that cover the grid, if each value is loaded once, and the step is not rejected. */
  readonly bytes: number;
  readonly seconds?: number;
}

const TIMED_SECONDS = 0.05;

export function totalOf(name: string, costs: readonly Cost[]): Cost {
  const isTimed = costs.every(({ seconds }) => seconds !== undefined);
  return {
    name,
    dispatches: sum(costs.map(({ dispatches }) => dispatches)),
    operations: sum(costs.map(({ operations }) => operations)),
    bytes: sum(costs.map(({ bytes }) => bytes)),
    seconds: isTimed ? sum(costs.map(({ seconds = 0 }) => seconds)) : undefined,
  };
}

function worstOf(counts: readonly KernelCounts[]): GpuCounts {
  return {
    shape: [...new Set(counts.map(({ shape }) => shape))].join(' '),
    invocations: Math.min(...counts.map(({ invocations }) => invocations)),
    workgroupBytes: Math.max(...counts.map(({ workgroupBytes }) => workgroupBytes)),
    repetition: Math.max(...counts.map(({ repetition }) => repetition)),
    sectorUse: Math.min(...counts.map(({ sectorUse }) => sectorUse)),
  };
}

/** The launches of one step among many, from the tick that ends the step before it. */
export function launchesOf({ closing, afterStep, choice, opening, stages }: Plan): Schedule[] {
  return [
    ...closing,
    ...afterStep,
    ...choice,
    ...opening,
    ...stages.flatMap(({ actions }) => actions),
  ].filter(isKernel);
}

export const kindOf = ({ kernel }: Schedule): string =>
  kernel.name.replace(/^stage \d+$/, 'stage updates').replace(/.* boundary$/, 'boundaries');

/** Whether two accesses go to one component of a field, at points that lie at most `reach` apart along each axis. */
function areNeighbours(a: Access, b: Access, reach: number): boolean {
  const strides = a.steps.map(Math.abs).filter(Boolean);
  const rest = strides
    .sort((one, other) => other - one)
    .reduce(
      (left, stride) => left - stride * Math.max(-reach, Math.min(reach, Math.round(left / stride))),
      a.base - b.base,
    );
  return a.buffer === b.buffer && rest === 0;
}

/** On a GPU, `counts` has an item for each of `launchesOf`. */
export function costsOf(plan: Plan, counts?: readonly KernelCounts[]): Cost[] {
  const { grid, state, target } = plan.space;
  const [arithmetic] = arithmeticsOf(target.precision);
  const launches = launchesOf(plan);
  const kinds = new Map<string, number[]>();
  for (const [i, kernel] of launches.entries()) cached(kinds, kindOf(kernel), () => []).push(i);

  function costOf(i: number): Cost {
    const { kernel, writes, passages } = launches[i];
    const body = passages.flatMap(({ always }) => always);
    const weight = product(kernel.size) / grid.points / plan.stages.length;
    const { dispatches = 1, operations = body.filter((step) => 'operands' in step).length } =
      counts?.[i] ?? {};
    const loads = body
      .flatMap((step) => (step.op === 'load' ? step.access : []))
      .filter((load, k, all) => all.findIndex((other) => areNeighbours(load, other, 2 * grid.ghost)) === k);
    // A rejection has a kernel of its own, or shares the survey's.
    const isClosing = plan.closing.includes(launches[i]);
    const stores = writes
      .filter(({ access, when }) => !(isClosing && when && access.buffer === state.buffer))
      .map(({ access }) => access);
    const moved = (plan.rejection.includes(launches[i]) ? [] : [...loads, ...stores])
      .map(({ buffer }) => buffer)
      .filter(({ length }) => length >= grid.points);
    return {
      name: kernel.name,
      dispatches: dispatches / plan.stages.length,
      operations: weight * operations,
      bytes: weight * sum(moved.map((buffer) => entryBytes(buffer, arithmetic))),
    };
  }
  return [...kinds].map(([name, places]) => ({
    ...totalOf(name, places.map(costOf)),
    ...(counts && worstOf(places.map((i) => counts[i]))),
  }));
}

/**
 * For a case of explicit steps. It runs kernels out of turn, which leaves the solver's state meaningless. A sweep's time
 * depends on its input, which an earlier stage may have made, so the stages are first run up to whatever is timed.
 */
export async function profile({ stepper, engine, setup }: Solver): Promise<Cost[]> {
  const { plan } = stepper;
  const launches = launchesOf(plan);
  const firstOfStages =
    launches.length - plan.stages.flatMap(({ actions }) => actions.filter(isKernel)).length;
  const kinds = launches.map(kindOf);
  const timed: Cost[] = [];
  for (const cost of costsOf(plan, engine.count?.(launches))) {
    const firsts = [...kinds.keys()].filter((i) => kinds[i] === cost.name && kinds[i - 1] !== cost.name);
    let seconds = 0;
    for (const first of firsts) {
      const end = [...kinds, ''].findIndex((kind, i) => i > first && kind !== cost.name);
      engine.launch(launches.slice(firstOfStages, first));
      seconds += await secondsEach(
        (repeats) => engine.time(times(repeats, () => launches.slice(first, end)).flat()),
        TIMED_SECONDS / firsts.length,
      );
    }
    timed.push({ ...cost, seconds: seconds / plan.stages.length / setup.grid.points });
  }
  return timed;
}
