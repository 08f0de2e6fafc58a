/** Runs HyPar, or Shockline's command, on a case in a folder of its own. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { product } from '../dist/arrays.js';
import { setUp } from '../dist/driver/launch.js';
import { folderFiles } from '../dist/importers/hypar/export.js';
import type { Case } from '../dist/index.js';
import { requiredAt, writeAtomically } from '../dist/node/files.js';
import type { Timing } from './timing.js';

export const HYPAR = process.env.HYPAR && resolve(process.env.HYPAR);
export const CLI = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));

const ENVIRONMENT = {
  ...process.env,
  OMPI_ALLOW_RUN_AS_ROOT: '1',
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: '1',
  OMPI_MCA_rmaps_base_oversubscribe: '1',
};

/** A difference of two runs is taken over at least so many steps and seconds. */
const [FEWEST_STEPS, FEWEST_SECONDS] = [5, 3];

export function inScratch<T>(use: (folder: string) => T): T {
  const folder = mkdtempSync(join(tmpdir(), 'shockline-bench-'));
  try {
    return use(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export interface Process extends Timing {
  readonly whole: number;
  readonly log: string;
}

/** Runs a command that writes HyPar's lines and files. `values` are those of its last output. */
export function runProcess(
  [program, ...args]: readonly string[],
  given: Case,
): Omit<Process, 'step' | 'startUp'> {
  const one: Case = { ...given, solver: { ...given.solver, op_overwrite: true, op_file_format: 'binary' } };
  return inScratch((folder) => {
    for (const [name, pieces] of Object.entries(folderFiles(one, setUp(one, { onWarning() {} }))))
      writeAtomically(join(folder, name), pieces);
    const began = performance.now();
    const log = execFileSync(program, args, { cwd: folder, env: ENVIRONMENT, encoding: 'utf8' });
    const whole = (performance.now() - began) / 1000;
    const [file, values] = [requiredAt(join(folder, 'op.bin'), ''), new Float64Array(given.initial.length)];
    file.read(new Uint8Array(values.buffer), file.bytes - values.byteLength);
    return { whole, values, log };
  });
}

/** The time of a step is the mean that the command reports. */
export function timeProcess(command: readonly string[], given: Case, steps: number): Process {
  const once = { n_iter: steps, screen_op_iter: steps, file_op_iter: steps };
  const done = runProcess(command, { ...given, solver: { ...given.solver, ...once } });
  const stepping = Number(/total wctime: ([\d.]+)/.exec(done.log)?.[1]);
  return { ...done, step: stepping / steps, startUp: done.whole - stepping };
}

/**
 * The time of a step from two whole runs, the second of them longer. Start-up and the slow first steps cancel, and no
 * program's own clock counts. A run before them fills the caches of compiled code.
 */
export function timeByDifference(command: readonly string[], given: Case, steps: number): Timing {
  const first = timeProcess(command, given, steps);
  const more = Math.max(FEWEST_STEPS, Math.ceil(FEWEST_SECONDS / first.step));
  const [short, long] = [steps, steps + more].map((count) => timeProcess(command, given, count).whole);
  const step = (long - short) / more;
  return { step, startUp: first.whole - steps * step, values: first.values };
}

export const shockline = (...flags: string[]): string[] => [process.execPath, CLI, 'run', ...flags];

export function hypar(given: Case): string[] {
  const ranks = product(given.solver.iproc ?? []);
  return [...(ranks > 1 ? ['mpiexec', '-n', `${ranks}`] : []), `${HYPAR}`];
}
