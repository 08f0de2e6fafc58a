/** The arguments and flags that several commands have. */
import { type Command, Option } from 'commander';
import { BACKENDS, ENGINES, SHAPES } from '../backends/names.js';
import { adapter, count, nonNegative, setting } from './arguments.js';

export interface CaseFlags {
  readonly set?: Readonly<Record<string, unknown>>;
}

export interface ResumableFlags extends CaseFlags {
  readonly out?: string;
  readonly quiet?: boolean;
  readonly resume?: boolean;
  readonly checkpointEvery: number;
}

/** Of a command that writes the solutions of runs. */
export type RunningFlags = ResumableFlags & { readonly derived?: readonly string[] };

export function solverCommand(parent: Command, name: string, summary: string): Command {
  return parent
    .command(name)
    .description(summary)
    .option(
      '--precision <name>',
      'f32, mixed or df64 on a GPU, f64 on the CPU or through CUDA (default: the cheapest that resolves the case)',
    )
    .option('--threads <n>', 'CPU threads (default: one for each core)', count)
    .addOption(choice('--engine <name>', 'what runs the kernels on the CPU (default: auto)', ENGINES))
    .option('--shape <name>', `of the sweeps on the GPU: ${SHAPES.join(', ')} (default: auto)`)
    .option('--adapter <name>', 'part of a name, or a number, from "shockline adapters"; or cuda', adapter);
}

export const settings = (where: string = ''): Option =>
  new Option('--set <name=value>', `change a parameter or a keyword${where}; may be repeated`).argParser(
    setting,
  );

export const resumable = (command: Command): Command =>
  command
    .option('--resume', 'go on from the checkpoint')
    .option('--checkpoint-every <seconds>', 'the wall-clock time between checkpoints', nonNegative, 300)
    .option('--quiet', 'print only the back end, warnings and errors');

export const choice = (flag: string, description: string, choices: readonly string[]): Option =>
  new Option(flag, description).choices(choices);

export const backend = (): Option => choice('--backend <name>', 'where to run', BACKENDS).default('auto');
