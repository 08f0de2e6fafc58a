/** The words of a WGSL text, and what it declares. This needs no valid text, so it can come before the parser. */
export interface Token {
  readonly text: string;
  /** Where it begins in the whole text. */
  readonly offset: number;
  /** How many lines lie above it. */
  readonly row: number;
}

const KINDS = ['fn', 'const', 'struct', 'alias'] as const;

export interface DeclarationTokens {
  readonly kind: (typeof KINDS)[number];
  readonly name: string;
  /** All of it, from its keyword on. */
  readonly tokens: readonly Token[];
}

/** A line's end, the opening of a comment, a number with all that clings to it, a name, or the longest operator. */
const TOKEN =
  /\n|\/[/*]|0[xX](?:[pP][+-]|[\w.])*|\.?\d(?:[eE][+-]|[\w.])*|\p{XID_Continue}+|->|&&|\|\||\+\+|--|(?:<<|>>|[-+*/%&|^<>=!])=?|\S/gu;

/** Where a comment ends that begins at an offset. Block comments nest, and one that is left open does not end. */
function endOfComment(source: string, offset: number): number | undefined {
  if (source[offset + 1] === '/') {
    const end = source.indexOf('\n', offset);
    return end < 0 ? source.length : end;
  }
  let depth = 0;
  for (const { 0: mark, index } of source.slice(offset).matchAll(/\/\*|\*\//g)) {
    depth += mark === '/*' ? 1 : -1;
    if (depth === 0) return offset + index + mark.length;
  }
  return undefined;
}

export function tokensOf(source: string): Token[] {
  const tokens: Token[] = [];
  let row = 0;
  TOKEN.lastIndex = 0;
  for (let match = TOKEN.exec(source); match; match = TOKEN.exec(source)) {
    const [text, offset] = [match[0], match.index];
    const end = text === '//' || text === '/*' ? endOfComment(source, offset) : undefined;
    if (end !== undefined) {
      row += source.slice(offset, end).split('\n').length - 1;
      TOKEN.lastIndex = end;
    } else if (text === '\n') row++;
    else tokens.push({ text, offset, row });
  }
  return tokens;
}

/** The declarations at the top level. */
export function declarationsIn(source: string): DeclarationTokens[] {
  const found: { kind: DeclarationTokens['kind']; tokens: Token[] }[] = [];
  let depth = 0;
  for (const token of tokensOf(source)) {
    const { text } = token;
    const kind = depth === 0 && KINDS.find((keyword) => keyword === text);
    if (kind) found.push({ kind, tokens: [] });
    depth += Number(text === '{') - Number(text === '}');
    found.at(-1)?.tokens.push(token);
  }
  return found.map(({ kind, tokens }) => ({ kind, tokens, name: tokens[1]?.text ?? '' }));
}

/** The type of a function's first parameter. */
export const firstTypeOf = ({ kind, tokens }: DeclarationTokens): string | undefined =>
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
