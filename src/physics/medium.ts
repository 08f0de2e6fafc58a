import { ANY_SHAPE, accept, blame, keywordIn, resolveOptions } from '../input/options.js';
import type { Equations } from '../spec/equations.js';
import type { Medium } from './fluids/primitives.js';
import { SCALAR_OPTIONS, scalarsOf } from './fluids/scalars.js';
import { MODELS } from './index.js';

export function mediumOf(model: Equations['model'], physics: Equations['keywords'] | undefined): Medium {
  const { family, options } = MODELS[model];
  const read = <T>(keyword: string): T | undefined =>
    blame(
      `physics.${keyword}`,
      () => (options[keyword] && accept(options[keyword], keywordIn(physics, keyword), keyword)) as T,
    );
  const symmetry = read<Medium['symmetry']>('symmetry');
  const keywords = resolveOptions(SCALAR_OPTIONS, 'physics', physics, ANY_SHAPE, () => {});
  const scalars = scalarsOf(keywords, family).map(({ name }) => name);
  return {
    family,
    gamma: read<number>('gamma'),
    ...(symmetry && { symmetry }),
    ...(scalars.length > 0 && { scalars }),
  };
}
