/** What keeps the solution of a fluid physical. Each is on where it can act, unless HyPar is matched. */

import type { SolverSettings } from '../case/keywords.js';
import type { Warn } from '../case/options.js';
import { CaseError } from '../errors.js';
import type { Physics } from '../models/model.js';
import type { Method } from './method.js';

export interface Safeguards {
  readonly positivity: boolean;
  readonly entropyFix: boolean;
  readonly carbuncleFix: boolean;
}

/** The fluxes that do not damp a contact at rest, and so are prone to the carbuncle. */
const CONTACT_PRESERVING = ['roe', 'rf-char', 'llf-char', 'rusanov-split'];

export function safeguardsOf(
  solver: SolverSettings,
  { shaders, positives }: Physics,
  { volumes, interpolation }: Method,
  { ndims, matchHyPar }: { ndims: number; matchHyPar: boolean },
  warn: Warn,
): Safeguards {
  if (solver.positivity && !positives) {
    const problem = `model ${solver.model} has no values that the limiter can keep positive.`;
    throw new CaseError('solver.positivity', problem);
  }
  const upwindsBy = (name: string): boolean => volumes.length === 0 && shaders.includes(`upwinding/${name}`);
  function chosen(keyword: 'entropy_fix' | 'carbuncle_fix', canAct: boolean, scope: string): boolean {
    if (solver[keyword] && !canAct)
      warn(`solver.${keyword}`, `${keyword} has no effect: it is for ${scope}.`);
    return canAct && (solver[keyword] ?? !matchHyPar);
  }
  const risksCarbuncle = ndims > 1 && (volumes.includes('hllc') || CONTACT_PRESERVING.some(upwindsBy));
  return {
    positivity: solver.positivity ?? (!matchHyPar && positives !== undefined && !interpolation.staggered),
    entropyFix: chosen('entropy_fix', upwindsBy('roe'), 'the upwinding roe'),
    carbuncleFix: chosen('carbuncle_fix', risksCarbuncle, 'contact-preserving fluxes, on two or more axes'),
  };
}
