/** The words of a WGSL text, and what it declares. This needs no valid text, so it can come before the parser. */
export interface Token {
  readonly text: string;
  /** Where it begins in the whole text. */
  readonly offset: number;
}

const KINDS = ['fn', 'const', 'struct', 'alias'] as const;

export interface Declaration {
  readonly kind: (typeof KINDS)[number];
  readonly name: string;
  /** All of it, from its keyword on. */
  readonly tokens: readonly Token[];
}

/** A comment, a number, a name, or any other sign. */
const TOKEN = /(\/\/.*|\/\*[\s\S]*?\*\/)|\.?\d[\w.]*|\p{XID_Continue}+|\S/gu;

/** The declarations at the top level. */
export function declarationsIn(source: string): Declaration[] {
  const found: { kind: Declaration['kind']; tokens: Token[] }[] = [];
  let depth = 0;
  for (const { 0: text, 1: comment, index: offset } of source.matchAll(TOKEN)) {
    if (comment) continue;
    const kind = depth === 0 && KINDS.find((keyword) => keyword === text);
    if (kind) found.push({ kind, tokens: [] });
    depth += Number(text === '{') - Number(text === '}');
    found.at(-1)?.tokens.push({ text, offset });
  }
  return found.map(({ kind, tokens }) => ({ kind, tokens, name: tokens[1]?.text ?? '' }));
}

/** The type of a function's first parameter. */
export const firstTypeOf = ({ kind, tokens }: Declaration): string | undefined =>
  kind === 'fn' && tokens[4]?.text === ':' ? tokens[5]?.text : undefined;

/** A text with some of its tokens, which come in order, replaced. */
export function withTokens(source: string, changes: readonly (readonly [Token, string])[]): string {
  let [changed, done] = ['', 0];
  for (const [{ text, offset }, replacement] of changes) {
    changed += source.slice(done, offset) + replacement;
    done = offset + text.length;
  }
  return changed + source.slice(done);
}
