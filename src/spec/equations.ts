/** The equations of a case. */
import type { MODEL_NAMES } from './model-names.js';

export interface Equations {
  readonly model: (typeof MODEL_NAMES)[number];
  readonly keywords: Readonly<Record<string, unknown>>;
}
