/** Users' own WGSL. */
import { ShocklineError } from '../../errors.js';
import type { Wgsl } from '../data.js';
import { declarationsIn, firstTypeOf } from './tokens.js';

export const realLiteral = (value: number): string => value.toExponential();

/** Whether any of the texts has a function. */
export const declares = (sources: readonly Wgsl[], name: string): boolean =>
  sources.some(
    ({ text }) =>
      text.includes(name) && declarationsIn(text).some((one) => one.kind === 'fn' && one.name === name),
  );

/** Whether any of the texts has a function that takes a zone. */
export const declaresBoundary = (sources: readonly Wgsl[], name: string): boolean =>
  sources.some(({ text }) =>
    declarationsIn(text).some((one) => one.name === name && firstTypeOf(one) === 'Zone'),
  );

/**
 * The tag for WGSL that stands in a case's module. Errors in it then name the module's own lines.
 * Numbers can be put in with `${}`, and become reals.
 */
export function wgsl(pieces: TemplateStringsArray, ...numbers: readonly number[]): Wgsl {
  const [, , caller = ''] = new Error().stack?.split('\n') ?? [];
  const [, file = 'wgsl', line = 1] = /([^/\\(]+?)(?:\?[^:]*)?:(\d+):\d+\)?$/.exec(caller) ?? [];
  const name = file.replace(/(%[\dA-F]{2})+/g, decodeURIComponent);
  if (!numbers.every(Number.isFinite))
    throw new ShocklineError(`${name}:${line}: only finite numbers can be put into WGSL.`);
  const text = String.raw(pieces, ...numbers.map((number) => `(${realLiteral(number)})`));
  return { name, line: Number(line), text };
}
