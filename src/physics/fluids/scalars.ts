/** Passive scalars and species, which ride on a gas or on water. */
import { type PassiveScalar, UNBOUNDED } from '../../spec/equations.js';
import type { Feature } from '../model.js';

/** `carrier` is the name of the first variable. */
export function passiveScalars(scalars: readonly PassiveScalar[], carrier: string): Feature | undefined {
  if (scalars.length === 0) return undefined;
  const finite = scalars.map(({ bounds }) => bounds.filter((bound) => Math.abs(bound) < UNBOUNDED));
  const scales = finite.map(([low, high]) => high - low || 1);
  return {
    variables: scalars.map(({ name }) => `${carrier}_${name}`),
    shaders: ['models/scalars'],
    constants: {
      SCALAR_BOUNDS: scalars.flatMap(({ bounds }) => bounds),
      SCALAR_SCALES: scales,
      SCALAR_SIZES: finite.map((bounds, i) => Math.max(scales[i], ...bounds.map(Math.abs))),
    },
    scalars,
  };
}
