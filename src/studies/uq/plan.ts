/** Checks the plan of a study, and fills in its defaults. */

import * as v from 'valibot';
import type { Solution } from '../../api.js';
import { mapValues, times } from '../../arrays.js';
import { blame, CaseError, quote, suggest } from '../../errors.js';
import { callable, entries, parse, recordOf, type Schema, shaped, unchecked } from '../../input/entries.js';
import type { Resolved } from '../../input/options.js';
import { acceptNumber, COUNT, flag, optional, POSITIVE, real, reals, word } from '../../input/options.js';
import { RUN_OPTIONS, upTo } from '../options.js';
import type { UqOptions, UqPlan } from './api.js';

export const MOST_SAMPLES = 1e9;
/** One sample gives no estimate of its error. */
const SAMPLES = upTo(MOST_SAMPLES, 2);
const USUAL_SAMPLES = 32;

const NAMES = v.array(v.string());
const BINS = { from: real(), to: real(), bins: real(undefined, upTo(1000)) };
const byName = <T>(item: Schema<T>) => v.optional(recordOf('an object', item), {});

const OPTIONS = entries({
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
  variables: v.optional(shaped<string[]>('a list of at least one name', v.pipe(NAMES, v.nonEmpty()))),
  functionals: byName(callable<(solution: Solution) => number>('a function of a solution')),
  covariances: v.optional(
    shaped<[string, string][]>('a list of pairs of names', v.array(v.pipe(NAMES, v.length(2)))),
    [],
  ),
  exceedances: byName(reals(undefined)),
  histograms: byName(entries(BINS)),
  mpi: unchecked(),
  ...RUN_OPTIONS,
});

export interface StudyPlan extends Required<Omit<UqPlan, 'samples' | 'tolerance' | 'histograms'>> {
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

function edgesOf({ from, to, bins }: Resolved<typeof BINS>, name: string): number[] {
  blame(`uq.histograms.${name}`, () => acceptNumber(to, 'to', { above: from }));
  return times(bins + 1, (edge) => from + (edge * (to - from)) / bins);
}

/** `stored` names the model's variables, and `readable` all that can be read at a point. */
export function planOf(
  options: UqOptions,
  stored: readonly string[],
  readable: readonly string[],
): StudyPlan {
  const given = parse(OPTIONS, options, 'uq');
  const { samples, tolerance, ML, L = (samples?.length ?? 1) - 1 } = given;
  if ([samples, tolerance, ML].filter(Boolean).length > 1)
    throw new CaseError('uq', 'give only one of ML, samples and tolerance.');
  if ((samples || tolerance) && (given.optimal || given.smooth))
    throw new CaseError('uq', 'optimal and smooth go only with ML.');
  if (samples && (samples.length !== L + 1 || L < 0))
    throw new CaseError(
      'uq.samples',
      `needs a number for each of the ${Math.max(L, 0) + 1} levels, but has ${samples.length}.`,
    );

  const {
    variables = stored,
    target = variables[0],
    functionals,
    covariances,
    exceedances,
    histograms,
  } = given;
  const taken = Object.keys(functionals).find((name) => readable.includes(name));
  if (taken)
    throw new CaseError('uq', `the functional ${quote(taken)} has the name of a variable. Rename it.`);
  checkNames('uq.variables', variables, readable);
  const quantities = [...readable, ...Object.keys(functionals)];
  const named = [target, ...covariances.flat(), ...Object.keys(exceedances), ...Object.keys(histograms)];
  checkNames('uq', named, quantities);
  return {
    ...given,
    L,
    target,
    ML: ML ?? USUAL_SAMPLES,
    variables: [...new Set([...variables, ...named.filter((name) => readable.includes(name))])],
    histograms: mapValues(histograms, edgesOf),
  };
}
