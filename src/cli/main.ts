#!/usr/bin/env node
/** The command line. A command's code is loaded only when it runs. */
import { existsSync, readFileSync } from 'node:fs';
import { Command, InvalidArgumentError, Option } from 'commander';
import { acceptNumber, POSITIVE, type Range } from '../case/options.js';
import { ShocklineError } from '../errors.js';
import { print } from './terminal.js';

function numberIn(range: Range): (text: string) => number {
  return (text) => {
    try {
      return acceptNumber(text, 'It', range);
    } catch (error) {
      throw new InvalidArgumentError((error as Error).message.replace(/^It: /, ''));
    }
  };
}

const count = numberIn({ whole: true, least: 1 });
const adapter = (text: string): string | number => (/^\d{1,2}$/.test(text) ? Number(text) : text);

const { version, description } = JSON.parse(
  readFileSync(new URL('../../package.json', import.meta.url), 'utf8'),
);
const program = new Command('shockline').description(description).version(version);

function solverCommand(name: string, summary: string): Command {
  return program
    .command(name)
    .description(summary)
    .option('--precision <name>', 'f32 (the default) or df64 on the GPU, f64 on the CPU')
    .option('--threads <n>', 'CPU threads (default: one for each core)', count)
    .option('--adapter <name>', 'part of a name, or a number, from "shockline adapters"', adapter);
}

const caseCommand = (name: string, summary: string): Command =>
  solverCommand(name, summary).argument('[case]', 'a HyPar folder', '.');

caseCommand('run', 'run a case, and write its results where HyPar does')
  .addOption(new Option('--backend <name>', 'where to run').choices(['auto', 'gpu', 'cpu']).default('auto'))
  .option('--out <folder>', "where to write the results (default: the case's folder)")
  .option('--quiet', 'print only the back end, warnings and errors')
  .action(async (folder, flags) => (await import('./run.js')).runCommand(folder, flags));

caseCommand('check', 'run a case on the CPU and on the GPU, and compare the results')
  .option(
    '--tolerance <x>',
    "the largest difference allowed, over the variable's size",
    numberIn(POSITIVE),
    1e-3,
  )
  .option('--steps <n>', 'how many steps to take (default: up to n_iter)', count)
  .action(async (folder, flags) => (await import('./check.js')).checkCommand(folder, flags));

solverCommand('bench', 'time the benchmark cases on this machine, kernel by kernel')
  .argument(
    '[names...]',
    'vortex, turbulence, bubble, riemann, compact or three-bus (default: the first four)',
  )
  .addOption(new Option('--backend <name>', 'where to run (default: gpu)').choices(['gpu', 'cpu']))
  .option('--size <n>', 'points along each axis; a fast GPU needs 128 or more in 3D', count)
  .option('--seconds <s>', 'how long to time each case', numberIn(POSITIVE), 2)
  .action(async (names, flags) => (await import('./bench.js')).benchCommand(names, flags));

program
  .command('adapters')
  .description('list the WebGPU adapters, best first')
  .action(async () => {
    const { ADAPTER_ADVICE, allAdapters } = await import('../node/adapters.js');
    const adapters = await allAdapters();
    if (adapters.length === 0) throw new ShocklineError(`no WebGPU adapter was found. ${ADAPTER_ADVICE}`);
    adapters.forEach(({ name, api, software }, i) => {
      print(`${i}: ${name} (${api}, ${software ? 'software' : 'hardware'})`);
    });
  });

// A reader such as `head` may leave early. The run still writes its files.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  const given = process.argv.slice(2);
  await program.parseAsync(given.length === 0 && existsSync('solver.inp') ? ['run'] : given, {
    from: 'user',
  });
} catch (error) {
  if (!(error instanceof ShocklineError)) throw error;
  process.stderr.write(`error: ${error.message}\n`);
  process.exitCode = 1;
}
