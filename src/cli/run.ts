/** `shockline run`. */
import { join } from 'node:path';
import type { BackendOptions, Observers, Result, Solution } from '../api.js';
import { mediumOf } from '../case/define.js';
import { NonFiniteError } from '../errors.js';
import { closingLines, summaryFiles } from '../formats/summaries.js';
import { prepareFolder, writeAtomically } from '../node/files.js';
import { NODE } from '../node/platform.js';
import { withSolver } from '../solver/launch.js';
import { runToEnd, type Supervision } from '../solver/run.js';
import type { Solver } from '../solver/solver.js';
import { type Display, displayFor } from './display.js';
import { Keeper } from './keeper.js';
import { type CaseFlags, type LoadedCase, loadCase, locating, resultsFolder } from './load.js';
import { ResultWriter } from './results.js';
import { backendLine, print, warn } from './terminal.js';

export interface RunFlags extends BackendOptions, CaseFlags {
  readonly out?: string;
  readonly quiet?: boolean;
  readonly resume?: boolean;
  readonly checkpointEvery: number;
  readonly format?: string;
  readonly plot?: boolean;
}

async function solve(
  solver: Solver,
  loaded: LoadedCase,
  directory: string,
  flags: RunFlags,
): Promise<Result> {
  const { setup, settings } = loaded;
  const medium = mediumOf(setup.solver.model, loaded.case.physics);
  let display: Display | undefined;
  const writer = new ResultWriter(directory, setup, {
    mode: settings?.output_mode ?? ['serial'],
    medium: settings && !flags.out ? undefined : medium,
    print: (line) => display?.detail(line),
  });
  const keeper = new Keeper(directory, solver, writer, flags.checkpointEvery);
  const resumed = keeper.begin(Boolean(flags.resume));
  const span =
    'dt' in setup.timing
      ? `${solver.position.step} to ${setup.solver.n_iter} iterations`
      : `t = ${solver.position.time} to ${setup.timing.end}`;
  if (!flags.quiet) print(`Solving in time (from ${span})`);
  display = await displayFor(solver, Boolean(flags.quiet));
  if (!resumed && setup.probes.length > 0)
    writer.addProbes({ ...solver.position, probes: solver.start.probes });

  async function output(solution: Solution): Promise<void> {
    writer.write(solution);
    if (!flags.plot && !settings?.plot_solution) return;
    const name = writer.latest?.file.replace(/\..*/, '') ?? `op_step_${solution.step}`;
    await (await import('./plot.js')).plotSolution(join(directory, `${name}.png`), solution, medium);
  }

  const observers: Observers = { onReport: display.report, onOutput: output };
  const supervision: Supervision = {
    ...{ resumed, into: setup.initial instanceof Float64Array ? setup.initial : undefined },
    onProbes: (report) => writer.addProbes(report),
    async onPause() {
      display?.advance();
      writer.flushProbes();
      await keeper.pause();
    },
  };
  try {
    const result = await keeper
      .listening(() => runToEnd(solver, observers, supervision))
      .finally(() => writer.flushProbes());
    await keeper.finish();
    return result;
  } catch (error) {
    const { latest } = writer;
    if (error instanceof NonFiniteError && latest)
      error.message += ` The last good output is ${latest.file}, from step ${latest.step}.`;
    throw error;
  } finally {
    display.close();
  }
}

export async function runCommand(path: string, flags: RunFlags): Promise<void> {
  const loaded = await loadCase(path, {
    set: { ...flags.set, ...(flags.format && { 'solver.op_file_format': flags.format }) },
  });
  const directory = flags.out ?? resultsFolder(path);
  const run = async (solver: Solver): Promise<void> => {
    prepareFolder(directory);
    print(backendLine(solver.backend));
    const began = performance.now();
    const result = await solve(solver, loaded, directory, flags);
    const runtimes = { solver: (performance.now() - began) / 1000, total: performance.now() / 1000 };
    for (const [name, text] of Object.entries(summaryFiles(loaded.setup, result, runtimes)))
      writeAtomically(join(directory, name), [text]);
    if (flags.quiet) return;
    if (!loaded.settings)
      print(`The results are in ${directory}. "shockline plot ${flags.out ?? path}" draws them.`);
    closingLines(result, runtimes).forEach(print);
  };
  await locating(loaded, () => withSolver(loaded.setup, { ...flags, onWarning: warn }, NODE, run));
}
