/** Writes each member's solutions. */

import type { Callback } from '../../api.js';
import type { ResultWriter } from '../results/writer.js';

/** The writer of each member, by its number. */
export type Writers = (number: number) => ResultWriter;

export const outputs = (writerOf: Writers): Callback => ({
  onOutput: (solution, { number }) => writerOf(number).write(solution),
});
