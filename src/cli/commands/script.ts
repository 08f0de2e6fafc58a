/** `shockline script`: runs a program that imports the library, in this process. */
import { realpathSync } from 'node:fs';
import { register } from 'node:module';
import { relative } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { inspect } from 'node:util';
import { Interruption, ShocklineError, unlessFaulty } from '../../errors.js';
import { recipeOf } from '../../importers/module/define.js';
import { MODULE_EXTENSION } from '../../node/case-module.js';
import { requiredAt } from '../../node/files.js';
import { reportFailure, warn } from '../terminal/print.js';

const LIBRARY = new URL('../../', import.meta.url).href;
/** Enough to reach the script from the depths of the library. */
const STACK_FRAMES = 100;

/** The lines of the user's own files that an error has passed, from the innermost. */
function placesOf(stack: string): string[] {
  const places = [...stack.matchAll(/(file:\/\/\S+?)(?:\?[\w=&]+)?:(\d+)(?::\d+\)?)?$/gm)]
    .filter(([, url]) => !url.startsWith(LIBRARY) && !url.includes('/node_modules/'))
    .map(([, url, line]) => `${relative('.', fileURLToPath(url))}:${line}`);
  return [...new Set(places)];
}

function described(error: unknown, path: string): string {
  if (!(error instanceof Error)) return `${path}: ${typeof error === 'string' ? error : inspect(error)}`;
  const [, file, problem, line] = /^Error transforming (.*?): (.*) \((\d+):\d+\)$/.exec(error.message) ?? [];
  if (file) return `${relative('.', file)}:${line}: ${problem}`;
  const [first = path, ...callers] = placesOf(error.stack ?? '');
  const isOwn = error instanceof ShocklineError;
  return [
    `${first}: ${isOwn || error.name === 'Error' ? '' : `${error.name}: `}${error.message}`,
    ...callers.map((place) => `  called from ${place}`),
    ...(error.cause === undefined || isOwn ? [] : [`  caused by ${described(error.cause, path)}`]),
  ].join('\n');
}

export async function scriptCommand(path: string, words: readonly string[]): Promise<void> {
  if (!MODULE_EXTENSION.test(path))
    throw new ShocklineError(`${path}: is no script. Its name must end in .ts, .mts, .js or .mjs.`);
  requiredAt(path, 'Name a TypeScript or JavaScript file.');
  const file = realpathSync(path);
  const url = pathToFileURL(file).href;
  register('../../node/module-hooks.js', import.meta.url, { data: url });
  process.argv = [process.argv[0], file, ...words];
  Error.stackTraceLimit = STACK_FRAMES;
  let exported: { default?: Parameters<typeof recipeOf>[0] };
  try {
    exported = await import(url);
  } catch (error) {
    // As in Node, an error ends the program, whatever timers and workers it has left.
    process.exit(
      reportFailure(error instanceof Interruption ? error : new ShocklineError(described(error, path))),
    );
  }
  const { default: define } = exported;
  if (define && unlessFaulty(() => recipeOf(define)))
    warn(`${path} exports a case, which this command does not run. "shockline run ${path}" does.`);
}
