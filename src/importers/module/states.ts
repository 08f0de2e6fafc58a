/** Reads the states that a module gives, at a point or on a boundary, as lists of conserved variables. */

import { Fault, type Notify, nearestWord, quote } from '../../errors.js';
import { isList, shown, unknownKey } from '../../input/entries.js';
import { remedyForKey } from '../../input/keys.js';
import type { Medium } from '../../physics/fluids/fluid.js';
import { conserving, primitivesOf } from '../../physics/fluids/primitives.js';
import { fitting, sourceOf } from './file-states.js';
import type { Values } from './problem.js';

export type StateReader = (values: Values) => readonly number[];

export function stateReader(medium: Medium, ndims: number, warn: Notify): StateReader {
  const known = primitivesOf(medium);
  const conservedOf = conserving(medium, ndims);
  const fitted = fitting(medium, ndims);
  const settled: string[] = [...known];

  function inspect(state: object, key: string): void {
    const value: unknown = state[key as keyof object];
    if (value === undefined || (isList(value) && value.length === 0)) return;
    if (/^(density|depth|velocity|pressure|magnetic)$/.test(key))
      throw new Fault(`this model has no ${quote(key)}. Its states take ${known.join(', ')}.`);
    if (!sourceOf(state) || nearestWord(key, known))
      throw new Fault(unknownKey('variable', key, remedyForKey(key, state, known)));
    // A file holds what it holds, so only the module's own keys must all be used.
    warn(`the file's variable ${quote(key)} is not used. A state takes ${known.join(', ')}.`);
    settled.push(key);
  }

  return (values) => {
    if (typeof values === 'number') return [values];
    if (typeof values === 'object' && values !== null && !(values instanceof Promise)) {
      const state = fitted(values);
      if ('length' in state) return state as readonly number[];
      if (known.length > 0) for (const key in state) if (!settled.includes(key)) inspect(state, key);
      return conservedOf(state);
    }
    const wanted = known.length > 0 ? `{ ${known.join(', ')} }, or a list` : 'a number or a list';
    const hint = values === undefined ? ' Is a "return" missing?' : '';
    throw new Fault(`gives ${shown(values)}, but must give ${wanted} of the variables.${hint}`);
  };
}
