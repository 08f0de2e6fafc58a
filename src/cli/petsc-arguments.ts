/** PETSc's options on the command line, which have one dash and a long name. */
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { PETSC_FLAGS, petscName, TRUTH_WORDS } from '../importers/petsc/options.js';

const OPTION = /^-(use-petscts|[a-z]+_\w+)$/i;

/**
 * Turns each into a `--set petsc.name=value`. Whatever follows an option is its value, unless that is a flag or a folder.
 * Settings keep their order, but have each name once. So only the last use of an option stays, and files get numbers.
 */
export function withPetscSettings(words: readonly string[], isCase: (word: string) => boolean): string[] {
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
      : !/^-\D/.test(next) && !isCase(next);
    const [value, isFile] = [hasValue ? words[++i] : 'true', name === 'options_file'];
    const key = isFile ? `${name}.${i}` : name;
    parts.delete(key);
    parts.set(key, ['--set', `petsc.${key}=${isFile && existsSync(value) ? resolve(value) : value}`]);
  }
  return [...parts.values()].flat();
}
