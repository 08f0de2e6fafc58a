/** How a case goes through time: by an explicit tableau on the device, or by an additive scheme from the host. */

import { CaseError } from '../errors.js';
import type { Physics } from '../physics/model.js';
import type { Specification } from '../spec/specification.js';
import { halfOf } from '../spec/time/additive.js';
import { type AdditiveScheme, isSplit } from '../spec/time/additive-scheme.js';
import type { Tableau } from '../spec/time/tableau.js';
import type { Timing } from '../spec/time/timing.js';

export interface Stepping {
  readonly timing: Timing;
  /** Of an additive scheme, its explicit half if it has one. */
  readonly tableau: Tableau;
  readonly additive?: AdditiveScheme;
}

export function steppingOf({ integrator, timing }: Specification): Stepping {
  if (integrator.kind === 'explicit') return { timing, tableau: integrator.tableau };
  return { timing, tableau: integrator.method.explicit ?? halfOf(integrator.method), additive: integrator };
}

/** Whether a step can be far longer than a wave takes to cross a cell. The safeguards of the flux are not made for that. */
export const outrunsWaves = (additive: AdditiveScheme | undefined): boolean =>
  Boolean(additive && !additive.explicit.includes('flux'));

/** Refuses a scheme that the discretisation in space cannot serve. */
export function checkStepping(
  { space: { flux }, paths, words }: Specification,
  { additive }: Stepping,
  physics: Physics,
): void {
  if (!additive) return;
  if (flux.kind === 'staggered')
    throw new CaseError(
      paths.scheme,
      'fd2 takes its own explicit steps. Choose sd2, which takes any integrator.',
    );
  if (!isSplit(additive)) return;
  const [path, remedy] = additive.terms.length
    ? [paths.implicit, 'set implicit to all']
    : [paths.fluxSplit, `turn ${words.fluxSplit} off`];
  if (flux.kind === 'volumes') {
    const problem = 'the sound can be split off only from finite differences.';
    throw new CaseError(path, `${problem} Leave out ${words.riemann} and choose weno5, or ${remedy}.`);
  }
  if (physics.soundShaders) return;
  const able =
    'a NUMA model, or a gas with the upwinding roe, rf-char or llf-char, or in Navier-Stokes rusanov';
  throw new CaseError(
    path,
    `the sound cannot be split off in this case. That needs ${able}. Change that, or ${remedy}.`,
  );
}
