import type { Case } from '../case/case.js';
import { blame, keywordIn } from '../case/options.js';
import type { Medium } from './fluids/primitives.js';
import { MODELS } from './index.js';

export function mediumOf(model: Case['solver']['model'], physics: Case['physics']): Medium {
  const { family, options } = MODELS[model];
  const gamma = blame('physics.gamma', () =>
    options.gamma?.accept(keywordIn(physics, 'gamma'), { ndims: 1, nvars: 1 }, 'gamma'),
  );
  return { family, gamma: gamma as number | undefined };
}
