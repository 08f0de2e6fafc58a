/** How messages speak of a specification in the words of its author. */

import { CaseError, refuse, type Warn } from '../errors.js';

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
  | 'gravity'
  | 'atmosphere'
  | 'viscosity'
  | 'coriolis'
  | 'electricField'
  | 'body'
  | 'ramp'
  | 'surfaceData'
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
  | 'stepTolerance'
  | 'newtonTolerance'
  | 'linearTolerance'
  | 'mostRejections'
  | 'mostSteps'
  | 'firstDt'
  | 'adaptivity'
  | 'preconditioning'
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
  /** The author's name for the equations, such as `euler2d`. */
  readonly model: string;
  /** The path of each entry for a `CaseError`, such as `solver.hyp_space_scheme`, or in a module, `scheme`. */
  readonly paths: Readonly<Record<Entry, string>>;
  /** The last word of each path, for use in a sentence. */
  readonly words: Readonly<Record<Entry, string>>;
  /** The path of each boundary. */
  readonly zonePaths: readonly string[];
  /** The name of each axis. */
  readonly axisNames: readonly string[];
}

/** The error for a model that needs another number of axes or of variables. */
export function wrongCount(
  { source, model, paths, words }: Wording,
  entry: 'ndims' | 'nvars',
  needed: number,
  found: number,
): CaseError {
  const [singular, plural] = entry === 'ndims' ? ['axis', 'axes'] : ['variable', 'variables'];
  const count =
    source === 'module' ? `${needed} ${needed === 1 ? singular : plural}` : `${words[entry]} ${needed}`;
  return new CaseError(paths[entry], `model ${model} needs ${count}, not ${found}.`);
}

/** What becomes of input without effect. */
export const onUnused = ({ source }: Wording, warn: Warn): Warn => (source === 'folder' ? warn : refuse);
