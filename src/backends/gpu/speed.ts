/** How much work a device may be given at once. A driver's watchdog ends work that takes about two seconds. */

import { times } from '../../arrays.js';
import { Graph } from '../../compiler/graph.js';
import type { Buffer } from '../../compiler/memory.js';
import { schedule } from '../../compiler/schedule.js';
import { secondsEach } from '../timing.js';
import type { Arithmetic } from './arithmetic.js';
import type { GpuBackend } from './backend.js';
import { SAFE_OPERATIONS } from './parts.js';

/** At the speed of the trial below. A real kernel takes several times as long. */
const DISPATCH_SECONDS = 0.05;
const TIMED_SECONDS = 0.01;
const TIMINGS = 3;
/** The trial's points fill any GPU, and each takes about so many operations of f32. */
const [POINTS, OPERATIONS] = [1 << 21, 500];

/** The most operations in one dispatch, from a timing of a quadratic map. */
export async function operationsPerDispatch({ cost }: Arithmetic, backend: GpuBackend): Promise<number> {
  const buffer: Buffer = { name: 'trial', length: POINTS, kind: 'real', initial: [] };
  const [graph, access] = [new Graph(0), { buffer, base: 0, steps: [1] }];
  let value = graph.load(access);
  for (let operations = 0; operations < OPERATIONS; operations += 2 * cost)
    value = graph.apply('add', graph.constant(0.2), graph.apply('mul', value, value));
  const kernel = schedule({ name: 'speed trial', size: [POINTS], axis: 0, stores: [{ access, value }] });
  await backend.prepare({ kernels: [kernel] });
  const seconds: number[] = [];
  while (seconds.length < TIMINGS)
    seconds.push(await secondsEach((repeats) => backend.time(times(repeats, () => kernel)), TIMED_SECONDS));
  const operations = (POINTS * OPERATIONS * DISPATCH_SECONDS) / Math.min(...seconds);
  // A power of two, so that noise seldom changes how kernels are cut.
  return operations > SAFE_OPERATIONS && operations < Infinity
    ? Math.max(SAFE_OPERATIONS, 2 ** Math.floor(Math.log2(operations)))
    : SAFE_OPERATIONS;
}
