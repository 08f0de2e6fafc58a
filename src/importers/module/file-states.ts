/** Fits the states that `fromFile` gives to a case, whose variables may have another order or other names. */
import { cached, times } from '../../arrays.js';
import { Fault, quote } from '../../errors.js';
import type { Medium } from '../../physics/fluids/fluid.js';
import { primitivesOf } from '../../physics/fluids/primitives.js';
import { alongAxes } from '../../physics/model.js';

/** The file that a state was read from. For the conserved variables of an earlier run, it tells what they meant there. */
interface FileSource {
  readonly name: string;
  readonly medium?: Medium;
  readonly count: number;
}

const SOURCE = Symbol.for('shockline.source');

/** The state itself has the mark, so that it passes through the user's own functions. */
export const withSource = <T extends object>(state: T, source: FileSource): T =>
  Object.defineProperty(state, SOURCE, { value: source });

export const sourceOf = (state: object): FileSource | undefined =>
  (state as { [SOURCE]?: FileSource })[SOURCE];

/** The names of an earlier run's primitive variables, less the scalars that the case lacks. */
function stateNames(before: Medium, { scalars = [] }: Medium, ndims: number): string[] {
  const shared = before.scalars?.filter((name) => scalars.includes(name));
  return primitivesOf({ ...before, scalars: shared }).flatMap((name) =>
    /^(velocity|magnetic)$/.test(name) ? alongAxes(name, before.family === 'mhd' ? 3 : ndims) : name,
  );
}

/** Where each of the case's variables stands among an earlier run's, if their orders differ. */
function placesIn(
  { name, medium: before = {}, count }: FileSource,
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

type Fit = (state: object) => object;

/** All states of a file are alike, so the first tells how to fit them. */
function fitOf(first: object, source: FileSource, medium: Medium, ndims: number): Fit {
  if (Array.isArray(first)) {
    const places = placesIn(source, medium, ndims);
    return (list) => places?.map((place) => (list as number[])[place]) ?? list;
  }
  const aliases = aliasesIn(first, medium.scalars ?? []);
  return (state) => {
    if (aliases.length === 0) return state;
    const renamed: Record<string, unknown> = { ...state };
    for (const [key, scalar] of aliases)
      [renamed[scalar], renamed[key]] = [renamed[scalar] ?? renamed[key], undefined];
    return withSource(renamed, source);
  };
}

/** A state that is not from a file stays as it is, and so does a list whose length the user has changed. */
export function fitting(medium: Medium, ndims: number): Fit {
  const fits = new Map<FileSource, Fit>();
  return (state) => {
    const source = sourceOf(state);
    if (!source || (Array.isArray(state) && state.length !== source.count)) return state;
    return cached(fits, source, () => fitOf(state, source, medium, ndims))(state);
  };
}
