/** The parts of a right-hand side, which an integrator can take one by one. */

/** The terms, as HyPar divides and counts them. */
export const TERMS = ['hyperbolic', 'parabolic', 'source'] as const;
export type TermName = (typeof TERMS)[number];

/** Each part, with the term that it belongs to. */
export const TERM_OF = {
  /** The whole flux. In its place there can be its sound waves, and the slow rest. */
  flux: 'hyperbolic',
  sound: 'hyperbolic',
  slow: 'hyperbolic',
  parabolic: 'parabolic',
  /** The source that is discretised like the flux, to balance it: gravity, or the slope of a bed. */
  balanced: 'source',
  /** The sources that depend on one cell alone. */
  cell: 'source',
  /** Sponges, and a model's `rate`. */
  other: 'source',
} as const satisfies Record<string, TermName>;

export type Part = keyof typeof TERM_OF;

export const SOURCES: readonly Part[] = ['balanced', 'cell', 'other'];
export const WHOLE: readonly Part[] = ['flux', 'parabolic', ...SOURCES];
/** The same, with the flux split. */
export const SPLIT: readonly Part[] = ['slow', 'sound', 'parabolic', ...SOURCES];
