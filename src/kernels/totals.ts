/** Named sums and maxima over the points of all ranks. */
import { mapValues, numbersIn } from '../arrays.js';
import type { Backend } from '../backends/backend.js';
import type { Scalar } from '../compiler/graph.js';
import type { Combination } from '../compiler/kernel.js';
import type { Communicator } from '../parallel/communicator.js';
import type { KernelBuilder, State } from './builder.js';
import type { Field } from './field.js';
import { type Reduction, reduce } from './reduction.js';
import type { Workspace } from './workspace.js';

/** For each name: how the points are combined, and a value or a list of values at the current point. */
export type Summands = Readonly<Record<string, readonly [Combination, Scalar | State]>>;

export type Named<S extends Summands> = {
  readonly [Name in keyof S]: S[Name][1] extends Scalar ? number : number[];
};

export interface Totals<Results> extends Reduction {
  named(numbers: readonly number[]): Results;
  /** Waits for the kernels, which must have been launched. All ranks call it. */
  read(engine: Backend): Promise<Results>;
}

/** Waits for the device, and reads a field that is the same at every point. */
export const readField = async (engine: Backend, field: Field): Promise<number[]> =>
  numbersIn(await engine.read(field.buffer, field.origin, field.components));

/** The combinations repeat, if there are more numbers. MPI's maximum may pass over NaN, so NaN counts as infinite. */
export function overRanks(comm: Communicator, own: number[], combinations: readonly Combination[]): number[] {
  if (comm.size === 1 || own.length === 0) return own;
  const comparable = own.map((value) => (Number.isNaN(value) ? Infinity : value));
  const kinds = combinations.map((combination) => (combination === 'add' ? 'add' : 'max'));
  const found = new Map([...new Set(kinds)].map((kind) => [kind, comm.allreduce(comparable, kind)]));
  return own.map((_, i) => (found.get(kinds[i % kinds.length]) as Float64Array)[i]);
}

export function totalsOf<const S extends Summands>(
  space: Workspace,
  name: string,
  summandsOf: (kernel: KernelBuilder) => S,
): Totals<Named<S>> {
  let summands: Summands = {};
  const reduction = reduce(space, name, space.own, (kernel) => {
    summands = summandsOf(kernel);
    return Object.values(summands).flatMap(([how, values]) =>
      [values].flat().map((one) => [how, one] as const),
    );
  });
  const counts = mapValues(summands, ([, values]) => ('length' in values ? values.length : undefined));
  function named(numbers: readonly number[]): Named<S> {
    const rest = [...numbers];
    return mapValues(counts, (count) =>
      count === undefined ? rest.shift() : rest.splice(0, count),
    ) as Named<S>;
  }
  const { results, combinations } = reduction;
  return {
    ...reduction,
    named,
    read: async (engine) =>
      named(overRanks(space.setup.split.comm, await readField(engine, results), combinations)),
  };
}
