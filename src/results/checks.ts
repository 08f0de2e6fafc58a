/** Looks at the outputs that a job asks for, before it writes any. */

import { existsSync, statfsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { sum } from '../arrays.js';
import { formatBytes } from '../backends/backend.js';
import type { Notify } from '../errors.js';
import { CaseError } from '../errors.js';
import type { Setup } from '../setup/setup.js';
import { hasUnevenSteps } from '../spec/time/additive-scheme.js';
import { intervalsTo } from '../spec/time/timing.js';
import { caseRecord } from './case-record.js';
import type { WrittenCase } from './output-files.js';

/** The names of solutions have five digits. */
const MOST_OUTPUTS = 99_999;

/** It is 0 where nobody can tell. */
function outputCount({ timing, additive }: Setup): number {
  if (additive?.finalTime && hasUnevenSteps(additive)) return 0;
  return 'dt' in timing
    ? intervalsTo(timing.lastStep - timing.firstStep, timing.stepsPerOutput)
    : intervalsTo(timing.end - timing.start, timing.interval);
}

/** The free bytes on the disk of a folder that may not exist yet. Some file systems do not tell. */
function roomAt(directory: string): number {
  let path = resolve(directory);
  while (!existsSync(path) && path !== dirname(path)) path = dirname(path);
  try {
    const { blocks, bavail, bsize } = statfsSync(path);
    return blocks > 0 ? bavail * bsize : Infinity;
  } catch {
    return Infinity;
  }
}

export function checkOutputs(members: readonly WrittenCase[], directory: string, warn: Notify): void {
  const [first] = members;
  const [{ spec, timing, quirks }, { derived = [] }] = [first.setup, caseRecord(first)];
  if (spec.output.format === 'none' && derived.length > 0)
    warn(`${first.locate(spec.paths.format)}: is none, so ${derived.join(', ')} will not be written.`);
  if (spec.output.overwrites || spec.output.format === 'none') return;
  const count = outputCount(first.setup) || 0;
  if (count > MOST_OUTPUTS) {
    const problem = `the run would write ${count} solutions, but ${MOST_OUTPUTS} is the limit.`;
    const remedy = 'Ask for fewer outputs. To follow some points in every step, use probes.';
    throw new CaseError(spec.paths.outputs, `${problem} ${remedy}`, first.locate(spec.paths.outputs));
  }
  if (quirks.restartNumber && !first.blockOutput && timing.firstStep > 0)
    warn(
      `${first.locate(spec.paths.firstStep)}: as in HyPar, the first output of a restart takes the number of an earlier one, and replaces its file. ` +
        `Keep a copy of that file, or leave "${spec.words.quirks} yes" out.`,
    );
  const [bytes, room] = [
    8 * count * sum(members.map(({ setup }) => setup.grid.points * setup.nvars)),
    roomAt(directory),
  ];
  if (bytes > room)
    warn(
      `${directory}: the ${count} solutions take ${formatBytes(bytes)} or more, but the disk has ${formatBytes(room)} free.`,
    );
}
