/** Lets the first rank read arrays that lie spread over all, a box at a time, so that it never holds a whole array. */
import { cached, product } from '../arrays.js';
import type { Box } from '../mesh/grid.js';
import { assembled, type GridArray, type Patch, valuesIn } from '../mesh/grid-array.js';
import type { Communicator } from './communicator.js';

/** What one rank has of an array on a grid of some size. */
export interface RankArray {
  readonly size: readonly number[];
  readonly box: Box;
  readonly values: Float64Array;
}

type Fetch = readonly [name: string, box: Box] | undefined;

/** All ranks call this, each with any parts that it has. Only the first runs `use`, while the others serve it. */
export async function gatherAtRoot(
  comm: Communicator,
  parts: Readonly<Record<string, RankArray>>,
  use: (arrays: Record<string, GridArray>) => void | Promise<void>,
): Promise<void> {
  const entries = Object.entries(parts);
  if (comm.size === 1) return use(Object.fromEntries(entries.map(([name, { values }]) => [name, values])));
  const cut = (name: string, box: Box): Float64Array =>
    valuesIn(parts[name].values, parts[name].box.size, box);
  const offers = comm.allgather(
    entries
      .filter(([, { values }]) => values.length > 0)
      .map(([name, { size, box, values }]) => ({
        name,
        size,
        box,
        components: values.length / product(box.size),
      })),
  );
  if (comm.rank > 0) {
    for (let request = comm.receive<Fetch>(0); request; request = comm.receive<Fetch>(0))
      comm.send(0, cut(...request));
    return;
  }

  const found = new Map<string, { size: readonly number[]; components: number; blocks: Patch[] }>();
  for (const [rank, offer] of offers.entries()) {
    for (const { name, size, box, components } of offer) {
      const read = (wanted: Box): Float64Array => {
        if (rank === 0) return cut(name, wanted);
        comm.send(rank, [name, wanted] satisfies Fetch);
        return comm.receive(rank);
      };
      cached(found, name, () => ({ size, components, blocks: [] })).blocks.push({ box, read });
    }
  }
  await use(
    Object.fromEntries(
      [...found].map(([name, { size, components, blocks }]) => [name, assembled(size, components, blocks)]),
    ),
  );
  for (let rank = 1; rank < comm.size; rank++) comm.send(rank, undefined);
}
