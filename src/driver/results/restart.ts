/** How a run with `restart_iter` continues the outputs of the run before it. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Output } from '../../formats/run-record.js';
import type { InputFile } from '../../formats/words.js';
import { fileAt } from '../../node/files.js';
import type { Setup } from '../../setup/setup.js';
import { intervalsTo } from '../../spec/time/timing.js';

const numberIn = (file: string): number => Number(/_(\d+)(\.\w+)?$/.exec(file)?.[1] ?? -1);

/** The outputs of a record up to the start. */
export function outputsBefore({ timing }: Setup, outputs: readonly Output[]): Output[] {
  if (timing.firstStep === 0) return [];
  return outputs.filter(({ step, time }) =>
    'dt' in timing ? step <= timing.firstStep : intervalsTo(time - timing.start, timing.interval) <= 0,
  );
}

function isCopy(copy: InputFile | undefined, original: InputFile): boolean {
  if (copy?.bytes !== original.bytes) return false;
  const chunks = copy.chunks()[Symbol.iterator]();
  for (const chunk of original.chunks()) if (Buffer.compare(chunk, chunks.next().value) !== 0) return false;
  return true;
}

/** The number of the binary solution that was copied to be the initial state, or -1. */
function numberOfSource(directory: string, suffix: string): number {
  const [initial, solution] = [
    fileAt(join(directory, `initial${suffix}.inp`)),
    new RegExp(`^op${suffix}_\\d{5,}\\.bin$`),
  ];
  const isSource = (name: string): boolean =>
    initial !== undefined && solution.test(name) && isCopy(fileAt(join(directory, name)), initial);
  return numberIn(readdirSync(directory).sort().findLast(isSource) ?? '');
}

/** The number of a run's first output. HyPar gives a restart the number of the last before it. */
export function firstNumber(
  setup: Setup,
  before: readonly Output[],
  directory: string,
  suffix: string,
): number {
  const { timing, quirks } = setup;
  if (timing.firstStep === 0) return 0;
  if (quirks.restartNumber)
    return Math.floor(
      'dt' in timing ? timing.firstStep / timing.stepsPerOutput : timing.start / timing.interval + 1e-9,
    );
  const last = before.at(-1);
  if (last) return 1 + numberIn(last.file);
  const counted =
    'dt' in timing
      ? intervalsTo(timing.firstStep, timing.stepsPerOutput)
      : intervalsTo(timing.start, timing.interval);
  return 1 + Math.max(counted, numberOfSource(directory, suffix));
}
