/** `shockline convert`. */
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { ShocklineError } from '../../errors.js';
import { binaryBlock, textBlock } from '../../formats/array-output.js';
import { prepareFolder, writeAtomically } from '../../node/files.js';
import { resultsFolder } from '../../node/load-case.js';
import { type Conversion, convertSolutions } from '../../results/conversion.js';
import { print, warn } from '../terminal/print.js';
import { storedSolutions } from './stored.js';

interface ConvertFlags {
  readonly to: Conversion['to'] | 'initial' | 'initial-ascii';
  readonly derived?: readonly string[];
  readonly out?: string;
}

export async function convertCommand(path: string, { to, derived = [], out }: ConvertFlags): Promise<void> {
  const solutions = storedSolutions(path);
  const directory = out ?? solutions[0].directory;
  if (to !== 'initial' && to !== 'initial-ascii') {
    const isWhole = statSync(resultsFolder(path)).isDirectory();
    const onWritten = (file: string): void => print(`Wrote ${file}`);
    prepareFolder(directory);
    return convertSolutions(solutions, { to, derived, directory, isWhole, onWritten, onWarning: warn });
  }
  const target = join(directory, 'initial.inp');
  if (derived.length > 0)
    throw new ShocklineError('an initial.inp holds only the conserved variables. Leave out --derived.');
  if (existsSync(target))
    throw new ShocklineError(`${target}: exists already. Move it away, or name another folder with --out.`);
  const [block, type] = to === 'initial' ? [binaryBlock, 'binary'] : [textBlock, 'ascii'];
  prepareFolder(directory);
  writeAtomically(target, block(solutions[solutions.length - 1].read()));
  print(`Wrote ${target}. It needs ip_file_type ${type}.`);
}
