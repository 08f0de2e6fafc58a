import { real } from '../input/options.js';
import { ALL_SYMMETRIES, defineModel, joined, type Part, plainVariables } from './model.js';
import { warnOfDiffusion } from './parabolic-forms.js';

export const burgers = defineModel({
  symmetries: ALL_SYMMETRIES,
  options: { viscosity: real(0, { least: 0 }) },
  build({ viscosity }, context) {
    const parts: Part[] = [{ shaders: ['models/burgers', 'models/transport', 'upwinding/by-speed'] }];
    if (viscosity > 0) {
      warnOfDiffusion(context, false);
      parts.push({ shaders: ['models/viscous-burgers'], constants: { VISCOSITY: viscosity } });
    }
    return { variables: plainVariables(context.nvars), ...joined(...parts) };
  },
});
