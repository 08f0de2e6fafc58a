/** Reads the states that a module gives, at a point or on a boundary, as lists of conserved variables. */

import { cached, times } from '../../arrays.js';
import { nearestWord, quote } from '../../errors.js';
import { isList, shown, unknownKey } from '../../input/entries.js';
import { remedyForKey } from '../../input/keys.js';
import { Fault, type Notify } from '../../input/options.js';
import type { Medium } from '../../physics/fluids/fluid.js';
import { conserving, primitivesOf } from '../../physics/fluids/primitives.js';
import { alongAxes } from '../../physics/model.js';
import type { Values } from './problem.js';

export type StateReader = (values: Values) => readonly number[];

/** The file that a state was read from. For the conserved variables of an earlier run, it tells what they meant there. */
interface Origin {
  readonly name: string;
  readonly medium?: Medium;
  readonly count: number;
}

const ORIGIN = Symbol.for('shockline.origin');

/** The state itself has the mark, so that it passes through the user's own functions. */
export const withOrigin = <T extends object>(state: T, origin: Origin): T =>
  Object.defineProperty(state, ORIGIN, { value: origin });

const originOf = (state: object): Origin | undefined => (state as { [ORIGIN]?: Origin })[ORIGIN];

/** The names of an earlier run's primitive variables, less the scalars that the case lacks. */
function stateNames(before: Medium, { scalars = [] }: Medium, ndims: number): string[] {
  const shared = before.scalars?.filter((name) => scalars.includes(name));
  return primitivesOf({ ...before, scalars: shared }).flatMap((name) =>
    /^(velocity|magnetic)$/.test(name) ? alongAxes(name, before.family === 'mhd' ? 3 : ndims) : name,
  );
}

/** The place among an earlier run's variables of each of the case's, if they differ. */
function placesIn(
  { name, medium: before = {}, count }: Origin,
  medium: Medium,
  ndims: number,
): number[] | undefined {
  if (!before.family || !medium.family) return undefined;
  const names = stateNames(before, medium, ndims).map((one) => `'${one}'`);
  const remedy =
    names.length > 0 && before.family === medium.family
      ? `Read its state by names, with { variable: [${names.join(', ')}] }.`
      : 'Read each quantity with { variable: NAME }, and make the state from those.';
  if (before.family !== medium.family)
    throw new Fault(
      `${name} is a run of a ${before.family} model, whose variables mean something else in a ${medium.family} model. ${remedy}`,
    );
  if (before.gamma !== medium.gamma)
    throw new Fault(
      `${name} has gamma ${before.gamma}, but this case has ${medium.gamma}, so its energy would give another pressure here. ${remedy}`,
    );
  const [had, wanted] = [before.scalars ?? [], medium.scalars ?? []];
  if (had.join() === wanted.join()) return undefined;
  if (had.toSorted().join() !== wanted.toSorted().join()) {
    const [theirs, ours] = [had, wanted].map((names) => names.map(quote).join(', ') || 'none');
    throw new Fault(`the scalars of ${name} are ${theirs}, but those of this case are ${ours}. ${remedy}`);
  }
  const first = count - had.length;
  return times(count, (v) => (v < first ? v : first + had.indexOf(wanted[v - first])));
}

/** The keys of a file's state that stand for scalars, in another letter case or as their averages. */
function aliasesIn(state: object, scalars: readonly string[]): [key: string, scalar: string][] {
  const keys = Object.keys(state).filter((key) => !scalars.includes(key));
  return scalars.flatMap((scalar): [string, string][] => {
    const found = keys.filter((key) =>
      [scalar, `mean_${scalar}`].some((name) => name.toLowerCase() === key.toLowerCase()),
    );
    return found.length === 1 && !Object.hasOwn(state, scalar) ? [[found[0], scalar]] : [];
  });
}

export function stateReader(medium: Medium, ndims: number, warn: Notify): StateReader {
  const known = primitivesOf(medium);
  const conservedOf = conserving(medium, ndims);
  const settled: string[] = [...known];

  function inspect(state: object, key: string): void {
    const value: unknown = state[key as keyof object];
    if (value === undefined || (isList(value) && value.length === 0)) return;
    if (/^(density|depth|velocity|pressure|magnetic)$/.test(key))
      throw new Fault(`this model has no ${quote(key)}. Its states take ${known.join(', ')}.`);
    if (!originOf(state) || nearestWord(key, known))
      throw new Fault(unknownKey('variable', key, remedyForKey(key, state, known)));
    // A file holds what it holds, so only the module's own keys must all be used.
    warn(`the file's variable ${quote(key)} is not used. A state takes ${known.join(', ')}.`);
    settled.push(key);
  }

  const orders = new Map<Origin, { places?: number[] }>();
  function inOwnOrder(list: readonly number[]): readonly number[] {
    const origin = originOf(list);
    if (origin?.count !== list.length) return list;
    const { places } = cached(orders, origin, () => ({ places: placesIn(origin, medium, ndims) }));
    return places?.map((place) => list[place]) ?? list;
  }

  const aliases = new Map<Origin, ReturnType<typeof aliasesIn>>();
  function withOwnNames<T extends object>(state: T): T {
    const origin = originOf(state);
    const pairs = origin && cached(aliases, origin, () => aliasesIn(state, medium.scalars ?? []));
    if (!pairs?.length) return state;
    const renamed = { ...state } as Record<string, unknown>;
    for (const [key, scalar] of pairs)
      [renamed[scalar], renamed[key]] = [renamed[scalar] ?? renamed[key], undefined];
    return withOrigin(renamed, origin as Origin) as T;
  }

  return (values) => {
    if (typeof values === 'number') return [values];
    if (typeof values === 'object' && values !== null && !(values instanceof Promise)) {
      if ('length' in values) return inOwnOrder(values as readonly number[]);
      const state = withOwnNames(values);
      if (known.length > 0) for (const key in state) if (!settled.includes(key)) inspect(state, key);
      return conservedOf(state);
    }
    const wanted = known.length > 0 ? `{ ${known.join(', ')} }, or a list` : 'a number or a list';
    const hint = values === undefined ? ' Is a "return" missing?' : '';
    throw new Fault(`gives ${shown(values)}, but must give ${wanted} of the variables.${hint}`);
  };
}
