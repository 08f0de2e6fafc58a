/** What a case's steps mean for its flux. */

import type { AdditiveScheme } from '../spec/time/additive-scheme.js';

/** Whether a step can be far longer than a wave takes to cross a cell. The safeguards of the flux are not made for that. */
export const outrunsWaves = (additive: AdditiveScheme | undefined): boolean =>
  Boolean(additive && !additive.explicit.includes('flux'));
