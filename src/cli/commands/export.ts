/** `shockline export`: writes a case as a HyPar folder. */

import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { withRun } from '../../driver/launch.js';
import { locating, ShocklineError } from '../../errors.js';
import { folderFiles } from '../../importers/hypar/export.js';
import { extraDefaultsOf, extrasOf } from '../../importers/hypar/extras.js';
import { MODULE_EXTENSION } from '../../node/case-module.js';
import { prepareFolder, writeAtomically } from '../../node/files.js';
import { loadCase } from '../../node/load-case.js';
import { NODE } from '../../node/platform.js';
import type { Setup } from '../../setup/setup.js';
import type { FixedSteps } from '../../spec/time/timing.js';
import type { CaseFlags } from '../flags.js';
import { print, warn } from '../terminal/print.js';

/** Waves often become twice as fast as they are at the start. */
const RESERVE = 0.5;

/** HyPar has only fixed steps, so a CFL number becomes one. */
async function fixedSteps(setup: Setup): Promise<FixedSteps | undefined> {
  const { timing, additive } = setup;
  // Steps that follow a tolerance have no fixed step that could stand for them.
  if ('dt' in timing || additive) return undefined;
  const [rate] = await withRun(setup, { backend: 'cpu', onWarning: warn }, NODE, ({ solver }) =>
    solver.stepper.stepRates(solver),
  );
  const steps = Math.ceil(timing.interval / Math.min((RESERVE * timing.cfl) / rate, timing.longest));
  const dt = timing.interval / steps;
  print(`The time step is ${dt}, which is half of what the CFL number allows at the start.`);
  return {
    start: 0,
    end: timing.end,
    dt,
    firstStep: 0,
    lastStep: Math.round(timing.end / dt),
    stepsPerOutput: steps,
  };
}

export async function exportCommand(path: string, flags: CaseFlags & { out?: string }): Promise<void> {
  const directory = flags.out ?? `${path.replace(MODULE_EXTENSION, '')}.hypar`;
  const loaded = await loadCase(path, warn, flags.set);
  const { case: given, setup } = loaded;
  const steps = await locating(loaded.locate, () => fixedSteps(setup));
  const files = Object.entries(locating(loaded.locate, () => folderFiles(given, setup, steps)));
  // Any other input there would become a part of this case.
  const isInTheWay = (name: string): boolean =>
    /(\.inp|petscrc)$/.test(name) || files.some(([own]) => own === name);
  const taken =
    statSync(directory, { throwIfNoEntry: false })?.isDirectory() && readdirSync(directory).find(isInTheWay);
  if (taken)
    throw new ShocklineError(`${join(directory, taken)}: exists already. Name another folder with --out.`);
  const [extras, defaults] = [extrasOf(setup).join(', '), extraDefaultsOf(setup).join(', ')];
  if (extras) warn(`Shockline can run this folder, but HyPar lacks ${extras}.`);
  if (defaults) print(`HyPar has no ${defaults}, so its numbers can differ from Shockline's.`);
  prepareFolder(directory);
  for (const [name, pieces] of files) writeAtomically(join(directory, name), pieces);
  print(`Wrote ${directory}`);
}
