/** PETSc's files of options, and HyPar's time_method.inp. */

import { times } from '../../arrays.js';
import { quote, ShocklineError, unlessFaulty } from '../../errors.js';
import type { Folder, InputFile } from '../../formats/input-file.js';
import { Words } from '../../formats/words.js';
import { parseNumber } from '../../input/options.js';
import { type KeywordFile, parseKeywordBlock } from '../hypar/keyword-file.js';
import { petscName, TRUTH_WORDS } from './options.js';

const MOST_OPTIONS = 1000;
const MOST_METHODS = 100;

/** An option, and where it stands. One without a value is true. */
export interface PetscOption {
  readonly name: string;
  readonly value: unknown;
  readonly source: string;
  readonly line?: number;
}

const isOption = (word: string): boolean => /^--?[a-z]/i.test(word);

function parsePetscrc(file: InputFile): PetscOption[] {
  const [words, options] = [new Words(file), [] as PetscOption[]];
  for (let word = words.next(); word !== undefined; ) {
    if (!isOption(word)) {
      const remedy = /^[\u2010-\u2015\u2212]/.test(word)
        ? 'Type its dash as a plain "-".'
        : 'Each begins with "-", and has at most one value.';
      throw words.error(`${quote(word)} is no option. ${remedy}`);
    }
    if (word.includes('=')) throw words.error(`write ${quote(word)} with a space in place of "=".`);
    if (options.length >= MOST_OPTIONS) throw words.error(`has more than ${MOST_OPTIONS} options.`);
    const [name, { line }] = [petscName(word.replace(/^--?/, '')), words];
    word = words.next();
    const hasValue = word !== undefined && !isOption(word) && !words.startsLine;
    options.push({ name, value: hasValue ? word : true, source: file.name, line });
    if (hasValue) word = words.next();
  }
  return options;
}

/** Puts the options of each `-options_file` in its place. `within` names the files that are being read. */
function withFiles(folder: Folder, options: PetscOption[], within: readonly string[] = []): PetscOption[] {
  return options.flatMap((option) => {
    if (!/^options_file(\.\d+)?$/.test(option.name)) return option;
    const refuse = (problem: string): never => {
      throw new ShocklineError(
        `${option.source}${option.line ? `:${option.line}` : ''}: -options_file ${problem}`,
      );
    };
    const name = `${option.value}`.replace(/^"(.*)"$/, '$1');
    if (option.value === true) refuse("has no value. Give a file's name after it, on the same line.");
    if (/[.:](ya?ml|json)$/.test(name)) refuse('is not implemented for YAML. Write one option on each line.');
    if (within.includes(name)) refuse(`makes ${quote(name)} read itself. Leave it out.`);
    const file =
      folder.open(name) ??
      refuse(`names ${quote(name)}, which is not found. Give its path from the case's folder.`);
    return withFiles(folder, parsePetscrc(file), [...within, name]);
  });
}

function textFile(name: string, text: string): InputFile {
  const bytes = new TextEncoder().encode(text);
  const read = (target: Uint8Array, at: number): void => target.set(bytes.subarray(at, at + target.length));
  return { name, bytes: bytes.length, chunks: () => [bytes], read };
}

/** The value of a flag, if it is given and valid. */
function flagIn(options: readonly PetscOption[], name: 'use-petscts' | 'skip_petscrc'): boolean | undefined {
  const { value } = options.findLast((option) => option.name === name) ?? {};
  return value === undefined ? undefined : TRUTH_WORDS[0].includes(`${value}`.toLowerCase());
}

/**
 * All options in the order of PETSc's `PetscOptionsInsert`, in which a later one replaces an earlier one. Those of the
 * home folder and the environment may be meant for other programs, so they count only where PETSc's steps are taken.
 */
export function petscOptions(folder: Folder, typed: PetscOption[]): PetscOption[] {
  const { HOME, PETSC_OPTIONS = '', PETSC_OPTIONS_YAML } = folder.environment ?? {};
  const inFile = (file?: InputFile): PetscOption[] => (file ? withFiles(folder, parsePetscrc(file)) : []);
  const inRc = (name: string): PetscOption[] =>
    flagIn(typed, 'skip_petscrc') ? [] : inFile(folder.open(name));
  const [local, last] = [[...inRc('.petscrc'), ...inRc('petscrc')], withFiles(folder, typed)];
  const all = (): PetscOption[] => [
    ...(HOME ? inRc(`${HOME}/.petscrc`) : []),
    ...local,
    ...inFile(textFile('PETSC_OPTIONS', PETSC_OPTIONS)),
    ...last,
  ];
  const own = [...local, ...last];
  const known = unlessFaulty(all) ?? own;
  if (!flagIn(known, 'use-petscts')) return flagIn(own, 'use-petscts') ? known : own;
  if (PETSC_OPTIONS_YAML)
    throw new ShocklineError(
      'PETSC_OPTIONS_YAML is not implemented. Unset it, and give its options in .petscrc.',
    );
  return all();
}

/** The number of methods, and then the keywords of each between `begin` and `end`. */
export function parseTimeMethods(file: InputFile): KeywordFile[] {
  const words = new Words(file);
  const count = parseNumber(words.next() ?? '');
  if (!Number.isInteger(count) || count < 0 || count > MOST_METHODS)
    throw words.error(`must begin with the number of methods, at most ${MOST_METHODS}.`);
  const methods = times(count, (i) => {
    if (words.next()?.toLowerCase() === 'begin') return parseKeywordBlock(words);
    throw words.error(`method ${i + 1} of ${count} must start with "begin". Check the number of methods.`);
  });
  if (words.next() !== undefined)
    throw words.error(`has more than the ${count} methods that its first line counts. Raise that number.`);
  return methods;
}
