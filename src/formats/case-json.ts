/** A case as JSON, to send it to a page. */
import type { Case } from '../case/case.js';

export function caseToJson(given: Case): string {
  return JSON.stringify(given, (_, value) => {
    if (ArrayBuffer.isView(value)) return Array.from(value as Float64Array);
    // JSON has no infinity, which an extent may have.
    return value === Infinity || value === -Infinity ? Math.sign(value) * Number.MAX_VALUE : value;
  });
}
