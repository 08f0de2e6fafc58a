/** What keeps the solution of a fluid physical. Each is on where it can act, unless HyPar is matched. */

import { CaseError } from '../errors.js';
import type { ModelContext, Physics } from '../physics/model.js';
import { isSplit } from '../spec/time/additive-scheme.js';
import type { Method } from './method.js';
import { outrunsWaves, type Stepping } from './stepping.js';

export interface Safeguards {
  readonly positivity: boolean;
  readonly entropyFix: boolean;
  readonly carbuncleFix: boolean;
  /** Whether a negative density, pressure or depth ends the run. HyPar goes on. */
  readonly stopsIfUnphysical: boolean;
}

/** The fluxes that do not damp a contact at rest, and so are prone to the carbuncle. */
const CONTACT_PRESERVING = ['roe', 'rf-char', 'llf-char', 'rusanov-split'];

export function safeguardsOf(
  { solver, additive }: Stepping,
  { shaders, positives }: Physics,
  { volumes, interpolation }: Method,
  { ndims, matchHyPar, keepsQuirk }: { ndims: number } & Pick<ModelContext, 'matchHyPar' | 'keepsQuirk'>,
): Safeguards {
  if (solver.positivity && !positives) {
    const problem = `model ${solver.model} has no values that the limiter can keep positive.`;
    throw new CaseError('solver.positivity', problem);
  }
  const isExplicit = !outrunsWaves(additive);
  if (solver.positivity && !isExplicit)
    throw new CaseError(
      'solver.positivity',
      'the limiter of positivity needs an explicit flux. Leave it out, or take only the source and the diffusion implicitly.',
    );
  const upwindsBy = (name: string): boolean => volumes.length === 0 && shaders.includes(`upwinding/${name}`);
  const risksCarbuncle =
    ndims > 1 && !isSplit(additive) && (volumes.includes('hllc') || CONTACT_PRESERVING.some(upwindsBy));
  return {
    positivity:
      solver.positivity ?? (!matchHyPar && isExplicit && positives !== undefined && !interpolation.staggered),
    entropyFix:
      upwindsBy('roe') &&
      (solver.entropy_fix ?? !keepsQuirk('physics.upwinding', 'roe can keep an expansion shock')),
    stopsIfUnphysical: solver.on_unphysical ? solver.on_unphysical === 'stop' : solver.match_hypar !== true,
    carbuncleFix: risksCarbuncle && (solver.carbuncle_fix ?? !matchHyPar),
  };
}
