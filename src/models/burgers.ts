import { defineModel, plainVariables } from './model.js';

export const burgers = defineModel({
  options: {},
  build: (_, { nvars }) => ({
    variables: plainVariables(nvars),
    shaders: ['models/burgers', 'models/transport', 'upwinding/by-speed'],
  }),
});
