/** Runs HyPar, or Shockline's command, on a case in a folder of its own. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { product } from '../dist/arrays.js';
import { setUp } from '../dist/driver/launch.js';
import { folderFiles } from '../dist/formats/hypar/export.js';
import type { Case } from '../dist/index.js';
import { writeAtomically } from '../dist/node/files.js';
import type { Timing } from './timing.js';

export const HYPAR = process.env.HYPAR && resolve(process.env.HYPAR);
export const CLI = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));

const ENVIRONMENT = {
  ...process.env,
  OMPI_ALLOW_RUN_AS_ROOT: '1',
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: '1',
  OMPI_MCA_rmaps_base_oversubscribe: '1',
};

/** Runs a command that writes HyPar's lines and files. */
export function timeProcess(
  [program, ...args]: readonly string[],
  given: Case,
  steps: number,
): Timing & { log: string } {
  const once = { n_iter: steps, screen_op_iter: steps, file_op_iter: steps, op_overwrite: true };
  const timed: Case = { ...given, solver: { ...given.solver, ...once, op_file_format: 'binary' } };
  const folder = mkdtempSync(join(tmpdir(), 'shockline-bench-'));
  try {
    for (const [name, pieces] of Object.entries(folderFiles(timed, setUp(timed, {}))))
      writeAtomically(join(folder, name), pieces);
    const began = performance.now();
    const log = execFileSync(program, args, { cwd: folder, env: ENVIRONMENT, encoding: 'utf8' });
    const whole = (performance.now() - began) / 1000;
    const stepping = Number(/total wctime: ([\d.]+)/.exec(log)?.[1]);
    const bytes = readFileSync(join(folder, 'op.bin'));
    const values = new Float64Array(new Uint8Array(bytes.subarray(-8 * given.initial.length)).buffer);
    return { step: stepping / steps, startUp: whole - stepping, values, device: '', log };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function timeHyPar(given: Case, steps: number): Timing {
  const ranks = product(given.solver.iproc ?? []);
  const launcher = ranks > 1 ? ['mpiexec', '-n', `${ranks}`] : [];
  return { ...timeProcess([...launcher, `${HYPAR}`], given, steps), device: `${ranks} ranks` };
}
