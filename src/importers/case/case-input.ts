/** A case while it is being imported. */

import type { Warn } from '../../errors.js';
import type { FaultLog, Quirks } from '../../spec/quirks.js';
import type { Wording } from '../../spec/wording.js';
import type { LazyCase } from './case.js';
import type { GLM_GEE_OPTIONS, MUSCL_OPTIONS, SOLVER_OPTIONS, WENO_OPTIONS } from './keywords.js';
import type { KeywordSection } from './section.js';

export interface CaseInput extends Wording {
  readonly given: LazyCase;
  readonly shape: { readonly ndims: number; readonly nvars: number };
  readonly solver: KeywordSection<typeof SOLVER_OPTIONS>;
  readonly weno: KeywordSection<typeof WENO_OPTIONS>;
  readonly muscl: KeywordSection<typeof MUSCL_OPTIONS>;
  readonly glmGee: KeywordSection<typeof GLM_GEE_OPTIONS>;
  readonly quirks: Quirks;
  readonly faults: FaultLog;
  readonly warn: Warn;
}
