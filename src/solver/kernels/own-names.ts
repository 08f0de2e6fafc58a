/** Gives the declarations of a user's WGSL names of their own, so that no built-in name can ever collide with them. */

import { ownName } from '../../compiler/program.js';
import type { Wgsl } from '../../spec/data.js';
import { type Declaration, declarationsIn, type Token, withTokens } from '../../spec/wgsl/tokens.js';
import { declares } from '../../spec/wgsl/wgsl.js';
import { HOOKS, MODEL_HOOKS } from './hooks.js';

/**
 * The user's texts, with all renamed that the solver does not look up by name. Within them, a declaration hides a
 * built-in one. Lines and literals stay as they are.
 */
export function withOwnNames(
  own: readonly Wgsl[],
  builtIn: readonly Wgsl[],
  further: readonly string[] = [],
): Wgsl[] {
  const declarations = own.map(({ text }) => declarationsIn(text));
  const isHook = ({ kind, name }: Declaration): boolean =>
    kind === 'fn' &&
    (Object.hasOwn(HOOKS, name) || ([...MODEL_HOOKS, ...further].includes(name) && !declares(builtIn, name)));
  const renamed = declarations.flat().filter((declaration) => !isHook(declaration));
  const namesBut = (other: Declaration['kind']): Set<string> =>
    new Set(renamed.flatMap(({ kind, name }) => (kind === other ? [] : name)));
  // A constant does not hide a function of its name, nor a function a constant.
  const [called, read] = [namesBut('const'), namesBut('fn')];

  const changesIn = ({ kind, tokens }: Declaration): [Token, string][] =>
    tokens.flatMap((token, i): [Token, string][] => {
      const [before, after] = [tokens[i - 1]?.text, tokens[i + 1]?.text];
      const isMember = before === '.' || (kind === 'struct' && after === ':');
      return !isMember && (after === '(' ? called : read).has(token.text)
        ? [[token, ownName(token.text)]]
        : [];
    });
  return own.map((file, i) => ({ ...file, text: withTokens(file.text, declarations[i].flatMap(changesIn)) }));
}
