/** How far the variables of a state range. */
import type { Communicator } from '../parallel/communicator.js';

/** The least and the greatest value of each variable. */
export interface StateRange {
  readonly lows: readonly number[];
  readonly highs: readonly number[];
}

/** Over the values of all ranks. */
export function rangeOf(
  { nvars, split }: { nvars: number; split: { comm: Communicator } },
  values: Float64Array,
): StateRange {
  const greatest = new Float64Array(2 * nvars).fill(-Infinity);
  for (let i = 0; i < values.length; i += nvars)
    for (let v = 0; v < nvars; v++) {
      greatest[v] = Math.max(greatest[v], -values[i + v]);
      greatest[nvars + v] = Math.max(greatest[nvars + v], values[i + v]);
    }
  const all = [...split.comm.allreduce(greatest, 'max')];
  return { lows: all.slice(0, nvars).map((value) => -value), highs: all.slice(nvars) };
}

export const sizesOf = ({ lows, highs }: StateRange): number[] =>
  highs.map((high, v) => Math.max(high, -lows[v]));
