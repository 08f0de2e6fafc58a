/** How messages speak of a specification in the words of its author. */

import type { Warn } from '../input/options.js';
import { refuse } from '../input/options.js';

/** The entries that messages name. */
export type Entry =
  | 'model'
  | 'grid'
  | 'size'
  | 'ndims'
  | 'nvars'
  | 'symmetry'
  | 'scalars'
  | 'species'
  | 'upwinding'
  | 'body'
  | 'scheme'
  | 'limiter'
  | 'riemann'
  | 'projection'
  | 'fluxSplit'
  | 'parabolicScheme'
  | 'parabolicForm'
  | 'dissipationOrder'
  | 'ghost'
  | 'positivity'
  | 'entropyFix'
  | 'carbuncleFix'
  | 'integrator'
  | 'integratorType'
  | 'implicit'
  | 'superSteps'
  | 'dt'
  | 'cfl'
  | 'longestStep'
  | 'firstStep'
  | 'steady'
  | 'quirks'
  | 'conservation'
  | 'probes'
  | 'history'
  | 'averages'
  | 'averageFrom'
  | 'outputs'
  | 'format'
  | 'derived';

export interface Wording {
  /** What the author wrote. A folder may hold input without effect, as HyPar's own do. Elsewhere that is an error. */
  readonly source: 'module' | 'folder' | 'case';
  /** The path of each entry for a `CaseError`, such as `solver.hyp_space_scheme`, or in a module, `scheme`. */
  readonly paths: Readonly<Record<Entry, string>>;
  /** The last word of each path, for use in a sentence. */
  readonly words: Readonly<Record<Entry, string>>;
  /** The path of each boundary. */
  readonly zonePaths: readonly string[];
  /** The name of each axis. */
  readonly axisNames: readonly string[];
}

/** What becomes of input without effect. */
export const onUnused = ({ source }: Wording, warn: Warn): Warn => (source === 'folder' ? warn : refuse);
