/** `shockline init`: copies a case of the gallery. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { quote, ShocklineError, suggest } from '../../errors.js';
import { writeAtomically } from '../../node/files.js';
import { print } from '../terminal/print.js';

const GALLERY = new URL('../../../examples/gallery/', import.meta.url);

const textOf = (name: string): string => readFileSync(new URL(`${name}.ts`, GALLERY), 'utf8');

export function initCommand(name: string | undefined, target: string = `${name}.ts`): void {
  const names = readdirSync(GALLERY).flatMap((file) => (file.endsWith('.ts') ? file.slice(0, -3) : []));
  if (name === undefined) {
    for (const one of names) print(`${one.padEnd(18)} ${/^\/\/ (.*)/.exec(textOf(one))?.[1]}`);
    return;
  }
  if (!names.includes(name))
    throw new ShocklineError(`there is no example ${quote(name)}. ${suggest(name, names)}`);
  if (existsSync(target))
    throw new ShocklineError(`${target}: exists already. Give another name after ${name}.`);
  writeAtomically(target, [textOf(name)]);
  print(`Wrote ${target}. Run it with "shockline run ${target}".`);
}
