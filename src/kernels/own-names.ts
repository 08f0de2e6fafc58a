/** Gives the declarations of a user's WGSL names of their own, so that no built-in name can ever collide with them. */

import { ownName } from '../compiler/program.js';
import type { Wgsl } from '../spec/data.js';
import { type DeclarationTokens, declarationsIn, type Token, withTokens } from '../spec/wgsl/tokens.js';

/**
 * The user's texts, with all declarations renamed but the hooks. Within the texts, a user's declaration hides a
 * built-in declaration. Lines and literals stay as they are.
 */
export function withOwnNames(own: readonly Wgsl[], hooks: ReadonlySet<string>): Wgsl[] {
  const declarations = own.map(({ text }) => declarationsIn(text));
  const renamed = declarations.flat().filter(({ kind, name }) => kind !== 'fn' || !hooks.has(name));
  const namesBut = (other: DeclarationTokens['kind']): Set<string> =>
    new Set(renamed.flatMap(({ kind, name }) => (kind === other ? [] : name)));
  // A constant does not hide a function of its name, nor a function a constant.
  const [called, read] = [namesBut('const'), namesBut('fn')];

  const changesIn = ({ kind, tokens }: DeclarationTokens): [Token, string][] =>
    tokens.flatMap((token, i): [Token, string][] => {
      const [before, after] = [tokens[i - 1]?.text, tokens[i + 1]?.text];
      const isMember = before === '.' || (kind === 'struct' && after === ':');
      return !isMember && (after === '(' ? called : read).has(token.text)
        ? [[token, ownName(token.text)]]
        : [];
    });
  return own.map((file, i) => ({ ...file, text: withTokens(file.text, declarations[i].flatMap(changesIn)) }));
}
