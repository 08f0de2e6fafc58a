/** Tells users what is wrong with a state, or is about to go wrong with a run. */
import { unravel } from '../../arrays.js';
import { canBeDry } from '../../kernels/compose.js';
import type { Setup } from '../../setup/setup.js';
import { outrunsWaves } from '../../spec/time/additive-scheme.js';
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
  const name = positives[wrong] ?? `positive value ${wrong}`;
  const fault = canBeDry(setup) ? 'negative' : 'not positive';
  return { index, problem: `the ${name} is ${fault} at ${grid.describe(index)}` };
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

/** What is wrong with an initial state, if anything is. */
export function initialFault(setup: Setup, start: Measurement): string | undefined {
  const { physics, positivity } = setup;
  const place = unphysicalPlace(setup, start);
  if (!place) return undefined;
  if (place.isScalar)
    return `${place.problem}. ${place.problem.includes('bounds') ? SCALAR_ADVICE : 'Give each by its name. The default is 0.'}`;
  const hint = physics.dries && !positivity ? ` For dry land: ${positivityAdvice(setup)}` : '';
  return `${place.problem}. The variables are ${physics.variables.join(', ')}.${hint}`;
}

/** A term is stiff if its rate exceeds the waves' by this factor. */
const STIFF = 20;
/** A run of fewer steps is quick anyway. Without waves, an implicit run is taken to need this many. */
const FEW_STEPS = 100;

/** Tells when implicit steps would be much longer, from the rates of the explicit waves, diffusion and source. */
export function stiffnessHint(setup: Setup, rates: readonly number[]): string | undefined {
  const [waves, diffusion, source] = rates;
  const { timing, spec, interpolation, additive } = setup;
  if (additive?.finalTime || interpolation.staggered) return undefined;
  const span = timing.end - timing.start;
  const usual = waves || FEW_STEPS / span;
  const stiff = Object.entries({ source, diffusion }).filter(
    ([, rate]) => rate >= STIFF * usual && rate * span > FEW_STEPS && Number.isFinite(rate),
  );
  if (stiff.length === 0) return undefined;
  const names = stiff.map(([name]) => name);
  const terms = [...(additive?.terms ?? []), ...names];
  const isModule = spec.source === 'module';
  const entry = isModule
    ? `the entry implicit: [${terms.map((term) => `'${term}'`).join(', ')}]`
    : `"${spec.words.implicit} ${terms.join()}"`;
  const superSteps = isModule ? `${spec.words.superSteps}: true` : `"${spec.words.superSteps} yes"`;
  const other = names.join() === 'diffusion' ? `, or ${superSteps}` : '';
  const rate = Math.max(...stiff.map(([, one]) => one));
  const effect = waves
    ? `explicit steps ${short(rate / waves, 2)} times shorter than the waves do`
    : `this run need ${short(rate * span, 2)} explicit steps or more`;
  return `the ${names.join(' and the ')} make${names.length > 1 ? '' : 's'} ${effect}. For longer steps, try ${entry}${other}.`;
}
