/** Lets the first rank read arrays that lie spread over all, a box at a time, so that it never holds a whole array. */
import { rollup } from 'd3-array';
import { product } from '../arrays.js';
import type { Box } from '../mesh/grid.js';
import { assembled, type GridArray, valuesIn } from '../mesh/grid-array.js';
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
    entries.flatMap(([name, { size, box, values }]) =>
      values.length > 0 ? { name, size, box, components: values.length / product(box.size) } : [],
    ),
  );
  if (comm.rank > 0) {
    for (let request = comm.receive<Fetch>(0); request; request = comm.receive<Fetch>(0))
      comm.send(0, cut(...request));
    return;
  }

  function fetch(rank: number, name: string, box: Box): Float64Array {
    if (rank === 0) return cut(name, box);
    comm.send(rank, [name, box] satisfies Fetch);
    return comm.receive(rank);
  }
  const patches = offers.flatMap((offer, rank) =>
    offer.map((part) => ({ ...part, read: (box: Box) => fetch(rank, part.name, box) })),
  );
  const arrays = rollup(
    patches,
    (all) => assembled(all[0].size, all[0].components, all),
    ({ name }) => name,
  );
  await use(Object.fromEntries(arrays));
  for (let rank = 1; rank < comm.size; rank++) comm.send(rank, undefined);
}
