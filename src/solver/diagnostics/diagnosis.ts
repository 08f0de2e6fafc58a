/** Tells users what is wrong with a state, or is about to go wrong with a run. */
import { unravel } from '../../arrays.js';
import { CaseError } from '../../errors.js';
import type { Setup } from '../../setup/setup.js';
import { outrunsWaves } from '../../setup/stepping.js';
import { canBeDry } from '../kernels/compose.js';
import type { Measurement } from './buffer.js';

export const short = (value: number, digits: number = 6): number => Number(value.toPrecision(digits));

/** A point at which a value that must be positive is not, if there is one. */
export function unphysicalPlace(
  setup: Setup,
  { unphysical }: Measurement,
): { index: number[]; problem: string; isScalar?: boolean } | undefined {
  const { grid, physics } = setup;
  const wrong = unphysical.findIndex((point) => point > 0);
  if (wrong < 0) return undefined;
  const index = unravel(Math.round(unphysical[wrong]) - 1, grid.size);
  const { positives = [], scalars } = physics;
  if (scalars && wrong >= positives.length) {
    const { name, bounds } = scalars[wrong - positives.length] ?? {};
    const fault = bounds
      ? `${name} is outside its bounds, ${bounds.join(' and ')},`
      : 'the species do not add up to 1';
    return { index, problem: `${fault} at ${grid.describe(index)}`, isScalar: true };
  }
  const name = physics.positives?.[wrong] ?? `positive value ${wrong}`;
  return {
    index,
    problem: `the ${name} is ${canBeDry(setup) ? 'negative' : 'not positive'} at ${grid.describe(index)}`,
  };
}

export const SCALAR_ADVICE =
  'To give a scalar other bounds, write them as in scalars: { heat: [0, Infinity] }.';

/** For a run without the limiter. */
export function positivityAdvice({ interpolation, physics, additive }: Setup): string {
  if (!physics.positives) return 'Try a scheme with more dissipation.';
  if (outrunsWaves(additive)) return 'Keep the flux explicit, so that the limiter can keep it positive.';
  return interpolation.staggered
    ? 'Choose sd2, which can keep it positive.'
    : 'Turn "positivity" on, which keeps it positive.';
}

export function checkStart(setup: Setup, start: Measurement): void {
  const { physics, positivity } = setup;
  const place = unphysicalPlace(setup, start);
  if (place?.isScalar)
    throw new CaseError(
      'initial',
      `${place.problem}. ${place.problem.includes('bounds') ? SCALAR_ADVICE : 'Give each by its name. The default is 0.'}`,
    );
  if (place) {
    const hint = physics.dries && !positivity ? ` For dry land: ${positivityAdvice(setup)}` : '';
    throw new CaseError(
      'initial',
      `${place.problem}. The variables are ${physics.variables.join(', ')}.${hint}`,
    );
  }
}
