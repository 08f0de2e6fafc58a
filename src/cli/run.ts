/** `shockline run`. */

import { join } from 'node:path';
import type { BackendOptions, Observers } from '../api.js';
import { NonFiniteError } from '../errors.js';
import { readFolder } from '../formats/hypar-folder.js';
import { closingLines, probabilityLine, reportLine, summaryFiles } from '../formats/summaries.js';
import { diskFolder, prepareFolder, writeAtomically } from '../node/files.js';
import { NODE } from '../node/platform.js';
import { withSolver } from '../solver/launch.js';
import { runToEnd } from '../solver/run.js';
import { ResultWriter } from './results.js';
import { backendLine, print, warn } from './terminal.js';

export interface RunFlags extends BackendOptions {
  readonly out?: string;
  readonly quiet?: boolean;
}

export async function runCommand(folder: string, flags: RunFlags): Promise<void> {
  const { setup, settings } = readFolder(diskFolder(folder), warn);
  const directory = flags.out ?? folder;
  const say = flags.quiet ? () => {} : print;
  const writer = new ResultWriter(directory, setup, settings.output_mode, say);

  await withSolver(setup, { ...flags, onWarning: warn }, NODE, async (solver) => {
    prepareFolder(directory);
    print(backendLine(solver.backend));
    say(`Solving in time (from ${solver.currentStep} to ${setup.solver.n_iter} iterations)`);
    const began = performance.now();
    const observers: Observers = {
      onReport(report) {
        say(reportLine(report));
        if (setup.physics.isProbability) say(probabilityLine(report));
      },
      onOutput: (solution) => writer.write(solution),
    };
    const result = await runToEnd(solver, observers, setup.initial as Float64Array).catch((error) => {
      if (error instanceof NonFiniteError && writer.latest)
        error.message += ` The last good output is ${writer.latest}.`;
      throw error;
    });
    const runtimes = { solver: (performance.now() - began) / 1000, total: performance.now() / 1000 };
    for (const [name, text] of Object.entries(summaryFiles(setup, result, runtimes))) {
      writeAtomically(join(directory, name), [text]);
    }
    for (const line of closingLines(result, runtimes)) say(line);
  });
}
