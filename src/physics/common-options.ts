/** The keywords of physics.inp that every model knows, so that one which cannot heed them refuses them. */
import { namesOf, oneOf, optional } from '../input/options.js';
import { SYMMETRIES } from '../mesh/symmetry.js';
import { SCALAR_OPTIONS } from './fluids/scalars.js';

export const COMMON_OPTIONS = {
  symmetry: optional(oneOf(namesOf(SYMMETRIES))),
  ...SCALAR_OPTIONS,
};
