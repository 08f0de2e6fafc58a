/** How a case goes through time: by an explicit tableau on the device, or by an additive scheme from the host. */

import type { Specification } from '../spec/specification.js';
import { halfOf } from '../spec/time/additive.js';
import type { AdditiveScheme } from '../spec/time/additive-scheme.js';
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
