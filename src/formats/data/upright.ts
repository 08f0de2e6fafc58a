/** A bed is an elevation, but a file may count downwards. Only the user knows which sign the function should give. */
import { Fault, quote } from '../../errors.js';
import type { Samples } from './interpolant.js';
import { checkUnused, type Request } from './source.js';

/** The reader has turned the axes already. */
export function upright(samples: Samples, downward: readonly string[], request: Request): Samples {
  const { names, axes, keys, isNumber } = samples;
  // In the state of a fluid, a depth is meant as it is.
  const isState = keys !== undefined || !(isNumber || request.variable);
  const turned = [...axes, ...(isState ? [] : names)].filter((name) => downward.includes(name));
  if (turned.length === 0) checkUnused('data that are not marked as positive downwards', request, ['as']);
  else if (!request.as) {
    const remedy = "Say { as: 'elevation' } to turn its sign, as a bed needs, or { as: 'depth' } to keep it.";
    throw new Fault(`${quote(turned[0])} is a depth, which is positive downwards. ${remedy}`);
  }
  if (request.as !== 'elevation') return samples;
  const columns = samples.columns.map((values, c) =>
    turned.includes(names[c]) ? values.map((value) => 0 - value) : values,
  );
  return { ...samples, columns };
}
