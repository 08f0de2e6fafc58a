/** Finds the functions of a user's WGSL that nothing calls, and the hook that each was probably meant to be. */

import { nearestWord } from '../../errors.js';
import type { Wgsl } from '../data.js';
import type { Hook } from './hooks.js';
import { type DeclarationTokens, declarationsIn, firstTypeOf } from './tokens.js';

export interface UncalledFunction extends DeclarationTokens {
  /** Its file and line. */
  readonly place: string;
}

/** What people call each hook. The first that fits holds. */
const OTHER_NAMES: readonly (readonly [hook: Hook, name: RegExp, signature?: RegExp])[] = [
  ['viscous_flux', /visc|flux/, /Gradient/],
  ['viscous_variables', /visc/, /Cell\)->State/],
  ['diffusivity', /diffus|visc/, /->real/],
  ['diffused', /diffus|laplac/, /u32/],
  ['laplacian_of', /diffus|laplac/],
  ['upwind', /upwind|riemann|flux/, /Face/],
  ['speed_span', /speed|span/, /->Span/],
  ['wave_speed', /speed|eigenvalue/],
  ['flux', /flux/],
  ['rate', /^rates?$|rhs/, /Gradient/],
  ['source', /source|^src$|forcing|^force$|reaction|rhs/],
];

/** The functions that no other declaration of the texts mentions. */
export function uncalledIn(files: readonly Wgsl[]): UncalledFunction[] {
  const all = files.flatMap(({ name, text, line = 1 }) =>
    declarationsIn(text).map((one) => ({ ...one, place: `${name}:${line + one.tokens[0].row}` })),
  );
  const called = new Set(
    all.flatMap(({ tokens }) =>
      tokens.flatMap(({ text }, i) => (i > 1 && tokens[i + 1]?.text === '(' ? text : [])),
    ),
  );
  return all.filter(({ kind, name }) => kind === 'fn' && !called.has(name));
}

/** The hook whose name is near a function's: by its spelling, or if it takes what hooks take, by its sense. */
export function hookMeantBy(declaration: DeclarationTokens, hooks: readonly Hook[]): Hook | undefined {
  const name = declaration.name.toLowerCase();
  const isLikeHook = ['Cell', 'Face'].includes(firstTypeOf(declaration) ?? '');
  const texts = declaration.tokens.map(({ text }) => text);
  const [head] = texts.join('').split('{');
  const bySense = OTHER_NAMES.find(
    ([hook, other, signature]) => hooks.includes(hook) && other.test(name) && (signature?.test(head) ?? true),
  );
  return (
    (nearestWord(name, hooks) as Hook | undefined) ??
    (isLikeHook || name === 'diffusion' ? bySense?.[0] : undefined)
  );
}

/** For an error about missing hooks: points to a function that was probably meant to be one of them. */
export function misnamedHint(files: readonly Wgsl[], hooks: readonly Hook[]): string | undefined {
  for (const declaration of uncalledIn(files)) {
    const hook = hookMeantBy(declaration, hooks);
    if (hook) return `Did you mean "${hook}" for fn ${declaration.name}, at ${declaration.place}?`;
  }
  return undefined;
}
