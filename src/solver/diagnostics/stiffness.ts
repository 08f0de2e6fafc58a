/** Tells when implicit steps would be much longer than the explicit ones of a run. */
import type { Setup } from '../../setup/setup.js';
import { short } from './diagnosis.js';

const STIFF = 20;
/** A run of fewer steps is quick anyway. Without waves, an implicit one is taken to need this many. */
const FEW_STEPS = 100;

/** From the rates of the waves, the diffusion and the source. Those that are implicit already are zero. */
export function stiffnessHint(
  setup: Setup,
  [waves, diffusion, source]: readonly number[],
): string | undefined {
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
    : `"implicit ${terms.join()}"`;
  const other =
    names.join() === 'diffusion' ? `, or ${isModule ? 'superSteps: true' : '"super_steps yes"'}` : '';
  const rate = Math.max(...stiff.map(([, one]) => one));
  const effect = waves
    ? `explicit steps ${short(rate / waves, 2)} times shorter than the waves do`
    : `this run need ${short(rate * span, 2)} explicit steps or more`;
  return `the ${names.join(' and the ')} make${names.length > 1 ? '' : 's'} ${effect}. For longer steps, try ${entry}${other}.`;
}
