import type { Case } from '../case/case.js';
import { ANY_SHAPE, blame, keywordIn } from '../case/options.js';
import type { Medium } from './fluids/primitives.js';
import { MODELS } from './index.js';

export function mediumOf(model: Case['solver']['model'], physics: Case['physics']): Medium {
  const { family, options } = MODELS[model];
  const given = keywordIn(physics, 'gamma');
  const gamma = blame('physics.gamma', () => options.gamma?.accept(given, ANY_SHAPE, 'gamma'));
  return { family, gamma: gamma as number | undefined };
}
