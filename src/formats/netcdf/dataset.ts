/** A NetCDF file of any version, and the conventions by which its numbers are packed. */

import { product } from '../../arrays.js';
import { Fault, quote } from '../../errors.js';
import type { Box } from '../../mesh/grid.js';
import { MAX_NUMBERS } from '../../mesh/grid-array.js';
import { marksAmong } from '../data/no-data.js';
import { widthOf } from '../data/stored-numbers.js';

export type Attributes = Readonly<Record<string, string | readonly number[] | undefined>>;

/** A variable of numbers. Its dimensions are in the grid's order, the fastest first, which is the reverse of NetCDF's. */
export interface Variable {
  readonly name: string;
  readonly dimensions: readonly string[];
  readonly size: readonly number[];
  /** As NumPy names it, such as `f8` or `i2`. */
  readonly type: string;
  readonly attributes: Attributes;
  /** The attributes that are stored as reals, and not as integers or text. */
  readonly realAttributes: readonly string[];
  /** The numbers as they are stored. */
  read(box: Box): Float64Array;
}

export interface Dataset {
  readonly name: string;
  readonly attributes: Attributes;
  readonly variables: readonly Variable[];
}

/** What NetCDF leaves where nothing was written. */
const DEFAULT_FILLS: Readonly<Record<string, number>> = {
  f8: 9.969209968386869e36,
  f4: 9.969209968386869e36,
  i8: 2 - 2 ** 63,
  u8: 2 ** 64 - 2,
  i4: 1 - 2 ** 31,
  u4: 2 ** 32 - 1,
  i2: 1 - 2 ** 15,
  u2: 2 ** 16 - 1,
  i1: 1 - 2 ** 7,
  u1: 2 ** 8 - 1,
};

/** Whether a variable's attributes say that it grows downwards (CF conventions, section 4.3). */
export const isDownward = ({ positive, standard_name }: Readonly<Record<string, unknown>>): boolean =>
  positive === undefined
    ? /^sea_floor_depth/.test(String(standard_name))
    : /^\s*down/i.test(String(positive));

function numbersOf({ name, attributes }: Variable, key: string): readonly number[] {
  const value = attributes[key] ?? [];
  if (typeof value !== 'string') return value;
  throw new Fault(`the ${key} of ${quote(name)} is the text ${quote(value)}. Make it a number.`);
}

/** Rounds a number to a variable's type, or gives it the sign that `_Unsigned` asks for. */
function castOf({ type, attributes }: Variable): (value: number) => number {
  const [, flag] = Object.entries(attributes).find(([key]) => /^_unsigned$/i.test(key)) ?? [];
  const [unsigned, wrap] = [String(flag).trim().toLowerCase(), 2 ** (8 * widthOf(type))];
  if (type[0] === 'i' && unsigned === 'true') return (value) => (value < 0 ? value + wrap : value);
  if (type[0] === 'u' && unsigned === 'false') return (value) => (value >= wrap / 2 ? value - wrap : value);
  return type === 'f4' ? Math.fround : (value) => value;
}

/** The valid range of the stored numbers. For packed integers, a range of reals usually bounds the unpacked values. */
function validRange(variable: Variable, stored: Float64Array): number[] {
  const numbers = (key: string): readonly number[] => numbersOf(variable, key);
  const [[min = -Infinity], [max = Infinity]] = [numbers('valid_min'), numbers('valid_max')];
  const [low = min, high = max] = numbers('valid_range');
  const asStored = [low, high].map((bound) => (Number.isFinite(bound) ? castOf(variable)(bound) : bound));
  if (variable.type[0] === 'f' || !variable.realAttributes.some((key) => key.startsWith('valid_')))
    return asStored;
  const [[scale = 1], [offset = 0]] = [numbers('scale_factor'), numbers('add_offset')];
  const asUnpacked = [low, high].map((bound) => Math.round((bound - offset) / scale)).sort((a, b) => a - b);
  const countIn = ([least, most]: number[]): number =>
    stored.reduce((count, value) => count + Number(value >= least && value <= most), 0);
  // Some writers make reals of the packed bounds. Read as unpacked, such bounds exclude most values, or reach beyond the type.
  const isWhole = [low, high].every((bound) => bound === Math.round(bound));
  const isBeyond = asUnpacked.some(
    (bound) => Number.isFinite(bound) && Math.abs(bound) >= 256 ** widthOf(variable.type),
  );
  return isWhole && countIn(asStored) > (isBeyond ? 0.75 : 2) * countIn(asUnpacked) ? asStored : asUnpacked;
}

/** The values in a box, scaled, and with NaN for missing values (CF conventions, sections 2.5.1 and 8.1). */
export function unpacked(variable: Variable, box: Box): Float64Array {
  if (product(box.size) > MAX_NUMBERS / 8)
    throw new Fault(
      `${quote(variable.name)} has ${product(box.size)} points. Cut out the part that you need.`,
    );
  const numbers = (key: string): readonly number[] => numbersOf(variable, key);
  const [cast, fill] = [castOf(variable), DEFAULT_FILLS[variable.type]];
  const stored = variable.read(box).map(cast);
  // With its sign changed, the default fill lies amid the true values.
  const defaults = (): number[] =>
    cast(fill) === fill ? [fill] : marksAmong(stored, box.size, (value) => value === cast(fill));
  const fills = numbers('_FillValue').length > 0 ? numbers('_FillValue') : defaults();
  const missing = [...fills, ...numbers('missing_value')].map(cast);
  const [low, high] = validRange(variable, stored);
  const [[scale], [offset]] = [numbers('scale_factor'), numbers('add_offset')];
  const isPacked = scale !== undefined || offset !== undefined;
  return stored.map((value) => {
    if (missing.includes(value) || value < low || value > high) return Number.NaN;
    return isPacked ? value * (scale ?? 1) + (offset ?? 0) : value;
  });
}
