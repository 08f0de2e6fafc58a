/** Loads a case that is given as code. */
import { existsSync } from 'node:fs';
import { register } from 'node:module';
import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import { mapValues } from '../arrays.js';
import { type Locate, locating, rethrowing, ShocklineError, unlessFaulty } from '../errors.js';
import type { Case, LazyCase, Sketch } from '../importers/case/case.js';
import { type CaseDefinition, recipeOf, type Settings, sketchOf } from '../importers/module/define.js';
import type { Box } from '../mesh/grid.js';
import { mapArrays, valuesIn } from '../mesh/grid-array.js';
import { Random } from '../numerics/random.js';

export const MODULE_EXTENSION = /\.m?[jt]s$/;

export const inModule =
  (path: string): Locate =>
  (entry) =>
    `${path}: ${entry}`;

/** An error from the user's code, with the line at which it left their module. */
function blamed(error: unknown, path: string): ShocklineError {
  if (error instanceof ShocklineError) return error;
  const { message = String(error), stack = '' } = Object(error) as Partial<Error>;
  const syntax = /^Error transforming .*: (.*) \((\d+):\d+\)$/.exec(message);
  const line = syntax?.[2] ?? /[?&]case:(\d+)/.exec(stack)?.[1];
  return new ShocklineError(`${path}${line ? `:${line}` : ''}: ${syntax?.[1] ?? message}`, { cause: error });
}

/** Outside a study, a random parameter has its central value. */
const central = (value: unknown): unknown =>
  value instanceof Random ? value.central : Array.isArray(value) ? value.map(central) : value;

export interface CaseModule {
  /** All that it exports. */
  readonly exports: { readonly default: CaseDefinition } & Readonly<Record<string, unknown>>;
  /** Does work that calls the module's code, and names the module in the errors that are its own. */
  blaming<T>(work: () => T): T;
  define(settings?: Parameters<CaseDefinition>[0]): Case;
  /** The values of its parameters under some settings, and the other settings. */
  parameters(settings?: Settings): Settings;
  /** The same case, whose arrays are computed only where they are read, if it comes straight from `defineCase`. */
  sketch(settings?: Parameters<CaseDefinition>[0]): Sketch | undefined;
}

let [isRegistered, loads] = [false, 0];

/** Node keeps a module once it has read it. After this call, `importCase` sees what has been edited since. */
export function forgetModules(): void {
  loads++;
}

/** `ifFolder` says why a folder will not do in the module's place. */
export async function importCase(path: string, ifFolder: string = 'is no module'): Promise<CaseModule> {
  if (!MODULE_EXTENSION.test(path))
    throw new ShocklineError(`${path}: ${ifFolder}. Give the case as a module, such as case.ts.`);
  if (!existsSync(path))
    throw new ShocklineError(`${path}: not found. "shockline init" lists examples to start from.`);
  if (!isRegistered) register('./module-hooks.js', import.meta.url);
  isRegistered = true;
  const url = `${pathToFileURL(path)}?${loads > 1 ? `load=${loads}&` : ''}case`;
  const guarded = <T>(action: () => T): T =>
    rethrowing(
      (error) => blamed(error, path),
      () => locating(inModule(path), action),
    );
  const module = await guarded(() => import(url));
  if (typeof module.default !== 'function')
    throw new ShocklineError(
      `${basename(path)}: has no case. End it with "export default defineCase({ ... })".`,
    );
  const blamedIfOwn = (error: unknown): unknown =>
    /[?&]case:/.test((error as Error)?.stack ?? '') ? blamed(error, path) : error;
  return {
    exports: module,
    blaming: (work) => rethrowing(blamedIfOwn, () => locating(inModule(path), work)),
    define: (settings) => guarded(() => module.default(settings)),
    parameters: (settings) =>
      mapValues({ ...unlessFaulty(() => recipeOf(module.default).defaults), ...settings }, central),
    sketch(settings) {
      const sketch = guarded(() => sketchOf(module.default, settings));
      if (!sketch) return undefined;
      const on = (size: readonly number[]): LazyCase =>
        mapArrays(
          guarded(() => sketch.on(size)),
          (array) => ({
            length: array.length,
            read: (box: Box) => guarded(() => valuesIn(array, size, box)),
          }),
        );
      return { size: sketch.size, on };
    },
  };
}
