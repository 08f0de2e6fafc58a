/** PETSc's options on the command line, which have one dash and a long name. */
import { PETSC_FLAGS } from '../case/time/petsc-options.js';

const OPTION = /^-(use-petscts|[a-z]+_\w+)$/i;
const TRUTH = /^(true|false|yes|no|0|1)$/i;

/** Turns each into a `--set petsc.name=value`. Whatever follows an option is its value, unless that is a flag or a folder. */
export function withPetscSettings(words: readonly string[], isCase: (word: string) => boolean): string[] {
  const result: string[] = [];
  for (let i = 0; i < words.length; i++) {
    const [name, next = '--'] = [OPTION.exec(words[i])?.[1].toLowerCase(), words[i + 1]];
    if (name === undefined) {
      result.push(words[i]);
      continue;
    }
    const hasValue = Object.hasOwn(PETSC_FLAGS, name)
      ? TRUTH.test(next)
      : !/^-\D/.test(next) && !isCase(next);
    result.push('--set', `petsc.${name}=${hasValue ? words[++i] : true}`);
  }
  return result;
}
