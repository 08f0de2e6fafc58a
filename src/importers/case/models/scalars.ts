/** The keywords of passive scalars and species. */
import { chunks } from '../../../arrays.js';
import { CaseError, quote } from '../../../errors.js';
import { optional, type Resolved, reals, words } from '../../../input/options.js';
import { type Equations, type PassiveScalar, UNBOUNDED } from '../../../spec/equations.js';

export const SCALAR_OPTIONS = {
  /** The names of the scalars, and of the species, which add up to 1. */
  scalars: words,
  species: words,
  /** The least and the greatest concentration of each of the scalars. The default is 0 and 1. */
  scalar_bounds: optional(reals(undefined)),
};

/** What a state, a boundary or a picture calls something else. */
const TAKEN =
  /^(density|depth|velocity(_[xyz])?|pressure|temperature|speed|mach|entropy|energy|vorticity|divergence|surface|force|length|type|name|values|extent|data|axis|side|degree|gradient|scalars|varying|[xyzwt])$/;

export const carriesScalars = (kind: Equations['kind']): boolean =>
  kind === 'gas' || kind === 'shallow-water';

export function scalarsOf(
  { scalars, species, scalar_bounds }: Resolved<typeof SCALAR_OPTIONS>,
  kind: Equations['kind'],
): PassiveScalar[] {
  const names = [...scalars, ...species];
  const pathOf = (i: number): string => (i < scalars.length ? 'physics.scalars' : 'physics.species');
  if (names.length > 0 && !carriesScalars(kind))
    throw new CaseError(pathOf(0), 'only a gas or water can carry scalars. Leave them out.');
  for (const [i, name] of names.entries()) {
    const faults = {
      'needs a name of letters, digits and underscores': !/^[A-Za-z]\w*$/.test(name),
      'means something else already. Choose another name': TAKEN.test(name),
      'is named twice': names.indexOf(name) < i,
    };
    const [fault] = Object.entries(faults).find(([, holds]) => holds) ?? [];
    if (fault) throw new CaseError(pathOf(i), `the scalar ${quote(name)} ${fault}.`);
  }
  if (species.length === 1)
    throw new CaseError(
      'physics.species',
      'species add up to 1, so name two or more. One alone is a scalar.',
    );
  const given = chunks(scalar_bounds ?? scalars.flatMap(() => [0, 1]), 2);
  if (given.length !== scalars.length || !given.every(([low, high]) => low < high))
    throw new CaseError(
      'physics.scalar_bounds',
      'each scalar needs a lower and a higher bound, as in [0, 1].',
    );
  return names.map((name, i) => ({
    name,
    isSpecies: i >= scalars.length,
    bounds: (given[i] ?? [0, 1]).map((bound) => Math.max(-UNBOUNDED, Math.min(bound, UNBOUNDED))),
  }));
}
