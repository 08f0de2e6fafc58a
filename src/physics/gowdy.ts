import type { Gowdy } from '../spec/equations.js';
import type { Model } from './model.js';

export const gowdy: Model<Gowdy> = {
  nvars: () => 5,
  build: ({ initialTau }) => ({
    variables: ['P', 'Q', 'P_tau', 'Q_tau', 'lambda'],
    shaders: ['models/gowdy'],
    terms: ['rate'],
    members: { light: { when: (time) => Math.exp(-(initialTau + time)) } },
  }),
};
