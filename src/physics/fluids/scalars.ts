/** Passive scalars and species, which ride on a gas or on water. */
import { chunks } from '../../arrays.js';
import { CaseError, quote } from '../../errors.js';
import { optional, type Resolved, reals, words } from '../../input/options.js';
import { joined, type Physics, type Scalar } from '../model.js';

export const SCALAR_OPTIONS = {
  /** The names of the scalars, and of the species, which add up to 1. */
  scalars: words,
  species: words,
  /** The least and the greatest concentration of each of the scalars. The default is 0 and 1. */
  scalar_bounds: optional(reals(undefined)),
};

/** A bound from this size on stands for none. */
export const UNBOUNDED = 1e25;

/** What a state, a boundary or a picture calls something else. */
const TAKEN =
  /^(density|depth|velocity(_[xyz])?|pressure|temperature|speed|mach|entropy|energy|vorticity|divergence|surface|force|length|type|name|values|extent|data|axis|side|degree|gradient|scalars|varying|[xyzwt])$/;

type Keywords = Resolved<typeof SCALAR_OPTIONS>;

/** The species come last. */
export function scalarsOf(
  { scalars, species, scalar_bounds }: Keywords,
  family: string | undefined,
): Scalar[] {
  const names = [...scalars, ...species];
  const pathOf = (i: number): string => (i < scalars.length ? 'physics.scalars' : 'physics.species');
  if (names.length > 0 && family !== 'gas' && family !== 'shallow-water')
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

export function withScalars(physics: Physics, scalars: readonly Scalar[]): Physics {
  if (scalars.length === 0) return physics;
  const finite = scalars.map(({ bounds }) => bounds.filter((bound) => Math.abs(bound) < UNBOUNDED));
  const scales = finite.map(([low, high]) => high - low || 1);
  const constants = {
    SCALAR_BOUNDS: scalars.flatMap(({ bounds }) => bounds),
    SCALAR_SCALES: scales,
    SCALAR_SIZES: finite.map((bounds, i) => Math.max(scales[i], ...bounds.map(Math.abs))),
  };
  return {
    ...physics,
    ...joined(physics, { shaders: ['models/scalars'], constants }),
    variables: [...physics.variables, ...scalars.map(({ name }) => `${physics.variables[0]}_${name}`)],
    scalars,
  };
}
