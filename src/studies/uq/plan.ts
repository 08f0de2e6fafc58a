/** Checks the plan of a study, and fills in its defaults. */
import { mapValues, times } from '../../arrays.js';
import { CaseError, quote, suggest } from '../../errors.js';
import { checkEntry } from '../../input/entries.js';
import {
  acceptNumber,
  blame,
  COUNT,
  Fault,
  flag,
  optional,
  POSITIVE,
  real,
  reals,
  strictOptions,
  word,
} from '../../input/options.js';
import { picked, RUN_OPTIONS, upTo } from '../options.js';
import type { UqOptions, UqPlan } from './api.js';

export const MOST_SAMPLES = 1e9;
/** One sample gives no estimate of its error. */
const SAMPLES = upTo(MOST_SAMPLES, 2);
const USUAL_SAMPLES = 32;

const NUMBERS = {
  L: optional(real(undefined, { ...COUNT, most: 20 })),
  ML: optional(real(undefined, SAMPLES)),
  optimal: flag(false),
  smooth: flag(false),
  samples: optional(reals(undefined, undefined, SAMPLES)),
  tolerance: optional(real(undefined, POSITIVE)),
  target: optional(word()),
  refinements: real(2, { ...COUNT, most: 10 }),
  seed: real(0, COUNT),
  outputs: real(1, upTo(1000)),
  batchSize: optional(real(undefined, { whole: true, least: 1 })),
};
const BINS = { from: real(), to: real(), bins: real(undefined, upTo(1000)) };
const STATISTICS = ['variables', 'functionals', 'covariances', 'exceedances', 'histograms'];
const KNOWN = [...Object.keys(NUMBERS), ...STATISTICS, ...RUN_OPTIONS, 'onWarning', 'mpi'];

export interface Plan extends Required<Omit<UqPlan, 'samples' | 'tolerance' | 'histograms'>> {
  readonly samples?: readonly number[];
  readonly tolerance?: number;
  /** The edges of the bins. */
  readonly histograms: Readonly<Record<string, readonly number[]>>;
}

function checkNames(path: string, names: readonly string[], known: readonly string[]): void {
  const stray = names.find((name) => !known.includes(name));
  if (stray !== undefined)
    throw new CaseError(path, `there is no quantity ${quote(stray)}. ${suggest(String(stray), known)}`);
}

function edgesOf(bins: object, name: string): number[] {
  const { from, to, bins: count } = strictOptions(BINS, `histograms.${name}`, bins);
  blame(`histograms.${name}`, () => acceptNumber(to, 'to', { above: from }));
  return times(count + 1, (edge) => from + (edge * (to - from)) / count);
}

/** `stored` names the model's variables, and `readable` all that can be read at a point. */
export function planOf(options: UqOptions, stored: readonly string[], readable: readonly string[]): Plan {
  for (const name of Object.keys(options)) checkEntry(name, KNOWN, 'option');
  const numbers = picked(NUMBERS, 'uq', options);
  const { samples, tolerance, ML, L = (samples?.length ?? 1) - 1 } = numbers;
  if ([samples, tolerance, ML].filter(Boolean).length > 1)
    throw new CaseError('uq', 'give only one of ML, samples and tolerance.');
  if ((samples || tolerance) && (numbers.optimal || numbers.smooth))
    throw new CaseError('uq', 'optimal and smooth go only with ML.');
  if (samples && (samples.length !== L + 1 || L < 0))
    throw new CaseError(
      'uq.samples',
      `needs a number for each of the ${Math.max(L, 0) + 1} levels, but has ${samples.length}.`,
    );

  const { variables = stored, functionals = {} } = options;
  const { covariances = [], exceedances = {}, histograms = {} } = options;
  blame('uq', () => {
    if (!Array.isArray(variables) || variables.length === 0)
      throw new Fault('variables must list at least one name.');
    if (!Array.isArray(covariances) || !covariances.every((pair) => Array.isArray(pair) && pair.length === 2))
      throw new Fault('covariances must list pairs of names.');
    for (const [name, functional] of Object.entries(functionals)) {
      if (typeof functional !== 'function')
        throw new Fault(`the functional ${quote(name)} must be a function of a solution.`);
      if (readable.includes(name))
        throw new Fault(`the functional ${quote(name)} has the name of a variable. Rename it.`);
    }
  });
  const target = numbers.target ?? variables[0];
  checkNames('uq.variables', variables, readable);
  const quantities = [...readable, ...Object.keys(functionals)];
  const named = [target, ...covariances.flat(), ...Object.keys(exceedances), ...Object.keys(histograms)];
  checkNames('uq', named, quantities);
  return {
    ...numbers,
    L,
    target,
    functionals,
    covariances,
    ML: ML ?? USUAL_SAMPLES,
    variables: [...new Set([...variables, ...named.filter((name) => readable.includes(name))])],
    exceedances: mapValues(exceedances, (thresholds, name) =>
      blame(`exceedances.${name}`, () =>
        (thresholds?.length ? thresholds : [thresholds]).map((one) => acceptNumber(one, 'a threshold')),
      ),
    ),
    histograms: mapValues(histograms, edgesOf),
  };
}
