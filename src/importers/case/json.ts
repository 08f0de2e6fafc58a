/** A case as JSON, to send it to a page. */

import { CaseError } from '../../errors.js';
import type { Case } from './case.js';

export function caseToJson(given: Case): string {
  return JSON.stringify(given, (key, value) => {
    if (typeof value === 'function') {
      const [path, what] =
        key === 'distance' ? ['body', 'a distance function'] : ['boundaries', 'values that vary in time'];
      throw new CaseError(
        path,
        `${what} cannot be sent to a page. Use "shockline run", and animate its results.`,
      );
    }
    if (ArrayBuffer.isView(value)) return Array.from(value as Float64Array);
    // JSON has no infinity, which an extent may have.
    return value === Infinity || value === -Infinity ? Math.sign(value) * Number.MAX_VALUE : value;
  });
}
