import { isCharacteristic } from '../../spec/schemes.js';
import type { Feature, ModelContext } from '../model.js';

/** The upwinding of a model that has an eigensystem. */
export const characteristicUpwinding = (upwinding: string, { quirks }: ModelContext): Feature => ({
  upwinding,
  shaders: [
    'upwinding/characteristic',
    `upwinding/${upwinding}`,
    ...(isCharacteristic(upwinding) ? ['upwinding/by-fields'] : []),
  ],
  constants: { FAN_FROM_INTERPOLATED: false, HARTEN_WIDTH: 0, FIXES_ONLY_TRANSONIC: quirks.narrowEntropyFix },
});
