/** WGSL's numeric literals, read exactly. */
import { type Token, tokensOf } from '../../spec/wgsl/tokens.js';
import type { Expression } from './syntax.js';

const INTEGER = /^(0|[1-9]\d*|0[xX][\da-fA-F]+)([iu]?)$/;
const DECIMAL = /^-?(?:(?:\d+\.\d*|\.\d+)(?:[eE][+-]?\d+)?f?|\d+[eE][+-]?\d+f?|(?:0|[1-9]\d*)f)$/;
const HEXADECIMAL =
  /^(-?)0[xX](?=.*[.pP])(?=\.?[\da-fA-F])([\da-fA-F]*)\.?([\da-fA-F]*)(?:[pP]([+-]?\d+)f?)?$/;

/** The value of a float literal, or nothing for any other token. */
export function realOf(text: string): number | undefined {
  if (DECIMAL.test(text)) return Number.parseFloat(text);
  const [, sign, whole, fraction, exponent = 0] = HEXADECIMAL.exec(text) ?? [];
  if (sign === undefined) return undefined;
  return (Number(`0x${whole}${fraction}`) / 16 ** fraction.length) * 2 ** Number(exponent) * (sign ? -1 : 1);
}

export function integerLiteral(text: string): Expression | undefined {
  const [, digits, suffix] = INTEGER.exec(text) ?? [];
  if (!digits) return undefined;
  return { kind: 'integer', value: BigInt(digits), type: suffix ? `${suffix as 'i' | 'u'}32` : 'abstract' };
}

/** The tokens of a text, where a sign that can only be a float literal's own is a part of it. */
export function signedTokensOf(source: string): Token[] {
  const tokens: Token[] = [];
  for (const token of tokensOf(source)) {
    const sign = tokens[tokens.length - 1];
    const isSigned =
      sign?.text === '-' &&
      sign.offset === token.offset - 1 &&
      /[(=,]$/.test(tokens.at(-2)?.text ?? '') &&
      realOf(token.text) !== undefined;
    if (isSigned) tokens[tokens.length - 1] = { ...sign, text: `-${token.text}` };
    else tokens.push(token);
  }
  return tokens;
}
