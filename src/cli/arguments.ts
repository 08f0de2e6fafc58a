/** Parsers for the values of flags. */
import { InvalidArgumentError } from 'commander';
import { quote } from '../errors.js';
import type { NumberRange } from '../input/options.js';
import { acceptNumber, POSITIVE, parseNumber } from '../input/options.js';
import { normal, uniform } from '../numerics/random.js';

export function numberArgument(range: NumberRange): (text: string) => number {
  return (text) => {
    try {
      return acceptNumber(text, 'It', range);
    } catch (error) {
      throw new InvalidArgumentError((error as Error).message.replace(/^It: /, ''));
    }
  };
}

const number = numberArgument({});
export const positive = numberArgument(POSITIVE);
export const nonNegative = numberArgument({ least: 0 });
export const count = numberArgument({ whole: true, least: 1 });
export const whole = numberArgument({ whole: true, least: 0 });

export const counts = (text: string): number[] => text.split(',').map(count);

export const numbers = (text: string): number[] => text.split(',').map(number);

export const adapter = (text: string): string | number => (/^\d{1,2}$/.test(text) ? Number(text) : text);

export const names = (text: string, earlier: string[] = []): string[] => [...earlier, ...text.split(',')];

export function range(text: string): [number, number] {
  const [low, high, ...rest] = numbers(text);
  if (!(low < high) || rest.length > 0) throw new InvalidArgumentError('Write it as low,high.');
  return [low, high];
}

/** The parts of a text between the commas that are not within brackets. */
function itemsOf(text: string): string[] {
  const items = [''];
  let depth = 0;
  for (const mark of text) {
    depth += Number('[('.includes(mark)) - Number('])'.includes(mark));
    if (depth < 0) break;
    if (mark === ',' && depth === 0) items.push('');
    else items[items.length - 1] += mark;
  }
  if (depth !== 0)
    throw new InvalidArgumentError('Put each list in one pair of brackets, as in [1,2] or [[1,2],[3,4]].');
  if (items.some((item) => item.trim() === '')) throw new InvalidArgumentError('A value is empty.');
  return items.map((item) => item.trim());
}

/** A number, true or false, a distribution, a list with commas or in brackets, or else a word. */
function settingOf(text: string): unknown {
  const items = /^\[|,/.test(text) ? itemsOf(text) : [text];
  if (items.length > 1) return items.map(settingOf);
  if (text.startsWith('[')) {
    if (!text.endsWith(']')) throw new InvalidArgumentError('Put a comma after a list, or nothing.');
    return /^\[\s*\]$/.test(text) ? [] : itemsOf(text.slice(1, -1)).map(settingOf);
  }
  const [, kind, first, second] = /^(uniform|normal)\(\s*([^,]*?)\s*,\s*([^,]*?)\s*\)$/.exec(text) ?? [];
  if (kind) return (kind === 'uniform' ? uniform : normal)(number(first), number(second));
  if (text === 'true' || text === 'false') return text === 'true';
  return Number.isFinite(parseNumber(text)) ? parseNumber(text) : text;
}

/** The values that a sweep gives one name. */
function sweptValues(text: string): unknown[] {
  if (/(uniform|normal)\(/.test(text))
    throw new InvalidArgumentError('A sweep takes plain values. For a distribution, use "shockline uq".');
  const values = itemsOf(text).map(settingOf);
  if (values.flat().some(Array.isArray))
    throw new InvalidArgumentError('A sweep takes no lists within lists.');
  const twice = values.map(String).find((value, i, all) => all.indexOf(value) < i);
  if (twice !== undefined) throw new InvalidArgumentError(`It has the value ${quote(twice)} twice.`);
  return values;
}

/** Collects the `name=value` of each use of a flag. */
function pairs<T>(
  parse: (text: string) => T,
): (text: string, earlier?: Record<string, T>) => Record<string, T> {
  return (text, earlier) => {
    const [name, value] = text.split(/=(.*)/s);
    if (!name || !value) throw new InvalidArgumentError('Write it as name=value.');
    return { ...earlier, [name]: parse(value) };
  };
}

export const setting = pairs(settingOf);
export const ranges = pairs(range);
export const cut = pairs(number);

export function over(text: string, earlier: Record<string, unknown[]> = {}): Record<string, unknown[]> {
  const [name] = text.split('=');
  if (Object.hasOwn(earlier, name))
    throw new InvalidArgumentError(`Give all values of ${name} in one --over.`);
  return pairs(sweptValues)(text, earlier);
}
