/** The commands and their flags. A command's code is loaded only when it runs. */
import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { ShocklineError } from '../errors.js';
import { findLauncher, WITHOUT_MPI } from '../node/mpi/launcher.js';
import { count, counts, names, nonNegative, numberArgument, over, positive, whole } from './arguments.js';
import { backend, choice, resumable, settings, solverCommand } from './flags.js';
import { addPlotCommand } from './plot-flags.js';
import { addRomCommands } from './rom-flags.js';
import { print, warn } from './terminal/print.js';

const { version, description } = JSON.parse(
  readFileSync(new URL('../../package.json', import.meta.url), 'utf8'),
);
export const program = new Command('shockline').description(description).version(version);

/** These share their work among the ranks of an MPI job, leave that to a script, or only tell of each node. */
const WITH_LAUNCHER = ['run', 'uq', 'script', 'adapters', 'doctor'];

program.hook('preAction', (_, command) => {
  const launcher = !WITH_LAUNCHER.includes(command.name()) && findLauncher();
  if (!launcher) return;
  throw new ShocklineError(
    `"shockline ${command.name()}" does not use MPI, but ${launcher.sign}. ` +
      `Run it without the launcher. ${WITHOUT_MPI}`,
  );
});

const FORMATS = ['binary', 'text', 'netcdf', 'vtk', 'npy'];
const DERIVED = ['--derived <names>', 'fields to write too, such as vorticity, with commas between'] as const;
const TOLERANCE = ['--tolerance <x>', "the largest difference allowed, over the variable's size"] as const;

const withCase = (command: Command): Command =>
  command.argument('[case]', 'a HyPar folder, or a module such as case.ts', '.').addOption(settings());

/** A command that writes the solutions of runs. */
const runningCommand = (name: string, summary: string): Command =>
  resumable(withCase(solverCommand(program, name, summary)))
    .addOption(backend())
    .addOption(choice('--format <name>', 'the format of the solutions', [...FORMATS, 'centpack', 'none']))
    .option(...DERIVED, names)
    .option('--plot', 'draw each solution');

program
  .command('init')
  .description('copy a case of the gallery, or list them')
  .argument('[name]', 'the example')
  .argument('[file]', 'where to put it (default: NAME.ts)')
  .option('--types', "let an editor find Shockline's types; without a name, do only that")
  .option('--no-types', 'write nothing but the case')
  .action(async (name, file, flags) => (await import('./commands/init.js')).initCommand(name, file, flags));

runningCommand('run', 'run a case')
  .option(
    '--out <folder>',
    "where to write the results (default: the case's folder, or NAME.out for a module)",
  )
  .option('--centpack <file>', "take a module's grid, times and numbers from CentPack's input file")
  .addHelpText('after', "\nFor a folder, PETSc's options may follow, as in -use-petscts -ts_type cn.")
  .action(async (path, flags) => (await import('./commands/run.js')).runCommand(path, flags));

runningCommand('sweep', 'run a case for each of some values, and make a table')
  .requiredOption(
    '--over <name=values>',
    'a parameter or an entry, and its values with commas between; repeat it for all combinations',
    over,
  )
  .option(
    '--out <folder>',
    "where to write the runs and the table (default: NAME.sweep, or sweep in the case's folder)",
  )
  .option('--batch-size <n>', 'the most runs that advance together', count)
  .action(async (path, flags) => (await import('./commands/sweep.js')).sweepCommand(path, flags));

resumable(withCase(solverCommand(program, 'uq', 'estimate the statistics of a case with random parameters')))
  .addOption(backend())
  .option('-L, --L <n>', "how many coarser grids lie below the case's (default: 0, plain Monte Carlo)", whole)
  .option('--ML <n>', "the samples on the finest level; ALSVID-UQ's rule gives the others", count)
  .option('--optimal', "take that rule's optimal form")
  .option('--smooth', 'tell that rule that the solution is smooth')
  .option('--samples <counts>', 'the samples on each level, from the coarsest, with commas between', counts)
  .option('--tolerance <x>', 'choose levels and samples to reach this error in the mean', positive)
  .option('--target <name>', 'the quantity whose error counts (default: the first variable)')
  .option('--seed <n>', 'another set of samples (default: 0)', whole)
  .option('--outputs <n>', 'at how many even times to take statistics (default: 1)', count)
  .option('-v, --variables <names>', 'such as density or pressure, with commas between', names)
  .option('--batch-size <n>', 'the most samples that advance together', count)
  .option('--out <folder>', 'where to write the results (default: NAME.uq)')
  .action(async (path, flags) => (await import('./commands/uq.js')).uqCommand(path, flags));

addRomCommands(program);

program
  .command('script')
  .description('run a TypeScript or JavaScript program that imports shockline')
  .argument('<file>', 'the program')
  .argument('[arguments...]', 'all that follows the file goes to the program, flags included')
  .action(async (path, words) => (await import('./commands/script.js')).scriptCommand(path, words));

addPlotCommand(program);

withCase(program.command('view').description("run a case live in a browser, on the viewer's GPU"))
  .option(
    '--port <n>',
    'the port on 127.0.0.1 (default: any that is free)',
    numberArgument({ whole: true, least: 0, most: 65535 }),
  )
  .action(async (path, flags) => (await import('./commands/view.js')).viewCommand(path, flags));

program
  .command('convert')
  .description('write results in another format')
  .argument('[results]', "a folder of results, a case's module, or one solution", '.')
  .addOption(
    choice('--to <format>', 'the format', [...FORMATS, 'initial', 'initial-ascii']).makeOptionMandatory(),
  )
  .option(...DERIVED, names)
  .option('--out <folder>', 'where to write (default: beside the results)')
  .action(async (path, flags) => (await import('./commands/convert.js')).convertCommand(path, flags));

program
  .command('diff')
  .description('compare two solutions, or the last of two runs')
  .arguments('<first> <second>')
  .option(...TOLERANCE, nonNegative, 1e-10)
  .action(async (first, second, flags) =>
    (await import('./commands/diff.js')).diffCommand(first, second, flags),
  );

withCase(program.command('export').description('write a case as a HyPar folder'))
  .option('--out <folder>', 'the new folder (default: NAME.hypar)')
  .action(async (path, flags) => (await import('./commands/export.js')).exportCommand(path, flags));

withCase(solverCommand(program, 'converge', 'print the errors and orders of a case on finer and finer grids'))
  .addOption(backend())
  .option(
    '--levels <n>',
    'how many grids, each twice as fine as the last',
    numberArgument({ whole: true, least: 2, most: 16 }),
    4,
  )
  .option(
    '--dt-power <p>',
    'the time step shrinks as this power of the spacing (default: 5/3, or 1 for fd2)',
    numberArgument({ least: 1 }),
  )
  .action(async (path, flags) => (await import('./commands/converge.js')).convergeCommand(path, flags));

withCase(solverCommand(program, 'check', 'run a case on the CPU and on the GPU, and compare the results'))
  .option(...TOLERANCE, nonNegative, 1e-3)
  .option('--steps <n>', 'how many steps to take (default: all)', count)
  .action(async (path, flags) => (await import('./commands/check.js')).checkCommand(path, flags));

solverCommand(program, 'bench', 'time your cases or the benchmarks, kernel by kernel')
  .addOption(settings())
  .argument(
    '[cases...]',
    'modules, HyPar folders, or vortex, turbulence, bubble, riemann, compact or three-bus (default: the first four of these)',
  )
  .addOption(
    choice(
      '--backend <name>',
      'where to run (default: gpu for a benchmark, and as "run" chooses for your case)',
      ['gpu', 'cpu'],
    ),
  )
  .option('--size <n>', 'points along the first axis; a fast GPU needs 128 or more in 3D', count)
  .option('--seconds <s>', 'how long to time each case', positive, 2)
  .option('--emit <folder>', 'time nothing, but write the shaders of a hardware GPU, and print their counts')
  .option('--json', 'print a report in JSON')
  .action(async (names, flags) => (await import('./commands/bench.js')).benchCommand(names, flags, version));

program
  .command('adapters')
  .description('list the adapters of WebGPU, best first, and then those of CUDA')
  .action(async () => {
    const { ADAPTER_ADVICE, ADAPTERS, adapterLine } = await import('../node/gpu/adapters.js');
    const adapters = await ADAPTERS.list(warn);
    if (adapters.length === 0) throw new ShocklineError(`no WebGPU adapter was found. ${ADAPTER_ADVICE}`);
    for (const [i, adapter] of adapters.entries()) print(`${i}: ${adapterLine(adapter)}`);
  });

program
  .command('doctor')
  .description('check this machine: Node, the GPUs and their drivers, CUDA, the C compiler and MPI')
  .action(async () => (await import('./commands/doctor.js')).doctorCommand(version));
