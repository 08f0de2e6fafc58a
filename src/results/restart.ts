/** How a restart, which begins at a later step as in HyPar, continues the outputs of the run before it. */

import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { sampledDigest } from '../node/archive.js';
import type { Setup } from '../setup/setup.js';
import { intervalsTo, type Timing } from '../spec/time/timing.js';
import { numberOf } from './names.js';
import type { Output } from './record.js';

/** The number of the binary solution that was copied to be the initial state, or -1. */
function numberOfSource(directory: string, suffix: string): number {
  const initial = sampledDigest(join(directory, `initial${suffix}.inp`));
  const solution = new RegExp(`^op${suffix}_\\d{5,}\\.bin$`);
  const isSource = (name: string): boolean =>
    initial !== undefined && solution.test(name) && sampledDigest(join(directory, name)) === initial;
  return numberOf(readdirSync(directory).sort().findLast(isSource) ?? '');
}

function isUpToStart(timing: Timing, { step = Number.NaN, time = Number.NaN }: Output): boolean {
  return 'dt' in timing ? step <= timing.firstStep : intervalsTo(time - timing.start, timing.interval) <= 0;
}

/** The number of a restart's first output, and the earlier outputs that precede it. HyPar repeats the last number. */
export function restartAfter(
  earlier: readonly Output[],
  { timing, quirks }: Setup,
  directory: string,
  suffix: string,
): { number: number; before: Output[] } {
  const [span, interval] =
    'dt' in timing ? [timing.firstStep, timing.stepsPerOutput] : [timing.start, timing.interval];
  const recorded = earlier.findLast((output) => isUpToStart(timing, output));
  const last = recorded
    ? numberOf(recorded.file)
    : Math.max(intervalsTo(span, interval), numberOfSource(directory, suffix));
  const number = quirks.restartNumber ? Math.floor(span / interval + 1e-9) : last + 1;
  const precedes = (output: Output): boolean => isUpToStart(timing, output) || numberOf(output.file) < number;
  return { number, before: earlier.filter(precedes) };
}
