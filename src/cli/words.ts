/** Prepares the words of a command line for the parser. */
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { PETSC_FLAGS, petscName, TRUTH_WORDS } from '../importers/petsc/options.js';

/** PETSc's options have one dash and a long name. */
const OPTION = /^-(use-petscts|[a-z]+_\w+)$/i;

const isCaseFolder = (word: string): boolean => existsSync(join(word, 'solver.inp'));

/**
 * Turns each of PETSc's options into a `--set petsc.name=value`. Whatever follows an option is its value, unless that is
 * a flag or a folder. Settings keep their order, but have each name once. So only the last use of an option stays,
 * and files get numbers.
 */
function withPetscSettings(words: readonly string[]): string[] {
  const parts = new Map<string | number, string[]>();
  for (let i = 0; i < words.length; i++) {
    const [written, next = '--'] = [OPTION.exec(words[i])?.[1], words[i + 1]];
    if (written === undefined) {
      parts.set(i, [words[i]]);
      continue;
    }
    const name = petscName(written);
    const hasValue = Object.hasOwn(PETSC_FLAGS, name)
      ? TRUTH_WORDS.flat().includes(next.toLowerCase())
      : !/^-\D/.test(next) && !isCaseFolder(next);
    const [value, isFile] = [hasValue ? words[++i] : 'true', name === 'options_file'];
    const key = isFile ? `${name}.${i}` : name;
    parts.delete(key);
    parts.set(key, ['--set', `petsc.${key}=${isFile && existsSync(value) ? resolve(value) : value}`]);
  }
  return [...parts.values()].flat();
}

export function wordsOf(given: readonly string[]): string[] {
  const [command, file = '-'] = given;
  // What follows a script is its own, even if Shockline has a flag of that name.
  if (command === 'script') return file.startsWith('-') ? [...given] : [command, '--', ...given.slice(1)];
  const own = withPetscSettings(given);
  // As HyPar does, it runs the folder that it is in.
  return (given.length === 0 || own[0] !== command) && isCaseFolder('.') ? ['run', ...own] : own;
}
