/** Runge-Kutta methods that a user gives by their tableaux, as in HyPar's time_method.inp. */

import { chunks, sum } from '../../arrays.js';
import { CaseError, quote } from '../../errors.js';
import {
  ANY_SHAPE,
  oneOf,
  optional,
  real,
  reals,
  refuseUnknown,
  resolveOptions,
  word,
} from '../../input/options.js';
import type { AdditiveMethod, Butcher } from '../../spec/time/additive.js';
import type { TimeMethod } from '../case/case.js';
import { MAX_STAGES } from '../case/shu-osher.js';

const list = optional(reals(undefined));

/** A `t` marks the implicit half. The coefficients of dense output are read, and no output needs them. */
export const TIME_METHOD_OPTIONS = {
  name: word(),
  class: oneOf(['arkimex', 'rk']),
  nstages: real(undefined, { whole: true, least: 1, most: MAX_STAGES }),
  order: real(undefined, { whole: true, least: 1 }),
  pinterp: real(0),
  A: list,
  b: list,
  c: list,
  bemb: list,
  bint: list,
  At: list,
  bt: list,
  ct: list,
  bembt: list,
  bintt: list,
};

/** Weights that are typed with few digits add up to 1 only so closely. */
const SUM_TOLERANCE = 1e-5;

type CustomMethod = AdditiveMethod & Pick<TimeMethod, 'name' | 'class'>;

/** `path` names the method in messages. Where a row is missing, it is PETSc's default. */
export function customMethodOf(given: TimeMethod, path: string): CustomMethod {
  const refuse = (keyword: string, problem: string): never => {
    throw new CaseError(`${path}.${keyword}`, problem);
  };
  const method = resolveOptions(TIME_METHOD_OPTIONS, path, given, ANY_SHAPE, refuseUnknown);
  const { name, nstages, order } = method;
  function numbers(
    keyword: 'A' | 'At' | 'b' | 'bt' | 'c' | 'ct' | 'bemb' | 'bembt',
  ): readonly number[] | undefined {
    const [values, count] = [method[keyword], keyword.startsWith('A') ? nstages ** 2 : nstages];
    if (!values) return undefined;
    if (values.length !== count)
      refuse(keyword, `${keyword} needs ${count} numbers for ${nstages} stages, but has ${values.length}.`);
    if (keyword.startsWith('b') && Math.abs(sum(values) - 1) > SUM_TOLERANCE)
      refuse(keyword, `${keyword} must add up to 1, not ${sum(values)}.`);
    return values;
  }

  function half(t: '' | 't', other?: Butcher): Butcher {
    const keyword = `A${t}` as const;
    const matrix = chunks(
      numbers(keyword) ?? refuse('name', `the method ${quote(name)} has no ${keyword}. Give it row by row.`),
      nstages,
    );
    const stages = matrix.map((row, i) => row.slice(0, t ? i + 1 : i));
    const wrong = matrix.findIndex((row, i) => row.slice(stages[i].length).some(Boolean) || row[i] < 0);
    if (wrong >= 0)
      refuse(
        keyword,
        `row ${wrong + 1} of ${keyword} must be zero ${t ? 'above the diagonal, and not negative on it' : 'on and above the diagonal'}.`,
      );
    const weights = numbers(`b${t}`) ?? other?.weights ?? matrix[nstages - 1];
    if (Math.abs(sum(weights) - 1) > SUM_TOLERANCE)
      refuse(
        keyword,
        `without b${t}, the last row of ${keyword} gives the weights, but it adds up to ${sum(weights)}. Give b${t}.`,
      );
    const embedded = other && !other.embedded ? undefined : (numbers(`bemb${t}`) ?? other?.embedded);
    return { stages, weights, embedded, times: numbers(`c${t}`) ?? stages.map(sum) };
  }
  const implicit = method.class === 'arkimex' ? half('t') : undefined;
  return { name, class: method.class, order, implicit, explicit: half('', implicit) };
}
