/** What each kernel of a time step costs. */
import { cached, product, sum } from '../arrays.js';
import type { Schedule } from '../compiler/instructions.js';
import type { Access } from '../compiler/memory.js';
import type { Solver } from '../driver/solver.js';
import { isKernel } from '../solver/kernels/actions.js';

/** Each figure is per point of the grid and per stage, except the launches, which are per stage. */
export interface Cost {
  readonly name: string;
  readonly launches: number;
  /** Arithmetic in the loop of the march, without what starts a segment. */
  readonly operations: number;
  /** Values moved to and from fields that cover the grid. */
  readonly values: number;
  readonly seconds: number;
}

const TIMED_SECONDS = 0.05;
const MOST_REPEATS = 200;

export const totalOf = (name: string, costs: readonly Cost[]): Cost => ({
  name,
  launches: sum(costs.map(({ launches }) => launches)),
  operations: sum(costs.map(({ operations }) => operations)),
  values: sum(costs.map(({ values }) => values)),
  seconds: sum(costs.map(({ seconds }) => seconds)),
});

/** Runs kernels out of turn, which leaves the solver's state meaningless. Kernels of one kind are added up. */
export async function profile({ stepper: { plan }, engine, setup }: Solver): Promise<Cost[]> {
  const coversGrid = ({ buffer }: Access): boolean => buffer.length >= setup.grid.points;

  async function costOf(scheduled: Schedule, launches: number): Promise<Cost> {
    const { kernel, writes, passages } = scheduled;
    const body = passages.flatMap(({ always }) => always);
    const weight = (launches * product(kernel.size)) / setup.grid.points;
    const repeats = Math.min(MOST_REPEATS, Math.ceil(TIMED_SECONDS / (await engine.time(scheduled, 1))));
    return {
      name: kernel.name.replace(/^stage \d+$/, 'stage updates').replace(/.* boundary$/, 'boundaries'),
      launches,
      operations: weight * body.filter((step) => 'operands' in step).length,
      values:
        weight * [...body, ...writes].filter((step) => 'access' in step && coversGrid(step.access)).length,
      seconds: (launches * (await engine.time(scheduled, repeats))) / setup.grid.points,
    };
  }

  const updates = plan.stages.flatMap(({ update }) => update);
  const oncePerStep = [...plan.choice, ...plan.opening, ...updates, ...plan.diagnostics.tick];
  const kinds = new Map<string, Cost[]>();
  const add = (cost: Cost): number => cached(kinds, cost.name, () => []).push(cost);
  for (const kernel of plan.evaluation.filter(isKernel)) add(await costOf(kernel, 1));
  for (const kernel of oncePerStep.filter(isKernel)) add(await costOf(kernel, 1 / plan.stages.length));
  return [...kinds].map(([name, costs]) => totalOf(name, costs));
}
