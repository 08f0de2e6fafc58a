/** The flags of `shockline rom`. */
import type { Command } from 'commander';
import { count, counts, cut, names, numberArgument, numbers, positive, ranges, whole } from './arguments.js';
import { backend, choice, resumable, settings, solverCommand } from './flags.js';

export function addRomCommands(program: Command): void {
  const rom = program.command('rom').description('train and use a reduced model, by GPLaSDI');

  resumable(solverCommand(rom, 'train', 'train a model on a case with parameters, or on snapshots'))
    .argument('<source>', 'a module such as case.ts, or snapshots in a .npy file')
    .addOption(backend().default(undefined))
    .addOption(settings(' in all runs'))
    .option('--range <name=low,high>', 'a parameter to train on; may be repeated', ranges)
    .option('--runs <n>', 'the full runs in all (default: 8 more than the corners of the ranges)', count)
    .option('--outputs <n>', 'how many snapshots follow the first of a run (default: 50)', count)
    .option('-v, --variables <names>', 'what to learn, or the names of the last axis of snapshots', names)
    .option('--parameters <file>', 'for snapshots: a .npy file with a row for each run')
    .option('--names <names>', 'for snapshots: the names of its columns (default: p1, p2 and so on)', names)
    .option('--end <time>', 'for snapshots: the time of the last (default: 1)', positive)
    .option('--latent <n>', 'the number of latent variables (default: 5)', count)
    .option('--hidden <widths>', "the widths of the encoder's hidden layers (default: 64)", counts)
    .option('--modes <n>', 'how many directions of the snapshots the network sees (default: 48)', count)
    .option('--degree <n>', 'the degree of the latent equations, 1 or 2 (default: 1)', count)
    .option('--iterations <n>', 'the steps of the optimiser after the last run (default: 6000)', whole)
    .option('--seed <n>', 'another start for the network (default: 0)', whole)
    .option('--out <folder>', 'where to write the model (default: NAME.rom)')
    .action(async (path, flags) => (await import('./commands/rom-train.js')).trainCommand(path, flags));

  rom
    .command('predict')
    .description('predict a solution and its spread')
    .argument('<model>', 'the folder or the file of a model')
    .option('--set <name=value>', 'the value of a parameter; give each', cut)
    .option('--times <list>', 'with commas between (default: those of the snapshots)', numbers)
    .option('--samples <n>', 'the draws that give the spread, or 0 for none (default: 20)', whole)
    .addOption(
      choice('--format <name>', 'a file for each time, or one array', ['binary', 'npy']).default('binary'),
    )
    .option('--out <folder>', 'where to write (default: "prediction" beside the model)')
    .action(async (path, flags) => (await import('./commands/rom-use.js')).predictCommand(path, flags));

  solverCommand(rom, 'test', 'compare a model with full runs on a grid of its parameters')
    .argument('<case>', 'the module that it was trained on')
    .addOption(backend())
    .addOption(settings(' in all runs'))
    .option('--model <folder>', 'the folder of the model, which gets the results (default: NAME.rom)')
    .option(
      '--grid <n>',
      'the runs along each parameter',
      numberArgument({ whole: true, least: 2, most: 1000 }),
      6,
    )
    .action(async (path, flags) => (await import('./commands/rom-use.js')).testCommand(path, flags));
}
