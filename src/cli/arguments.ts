/** Parsers for the values of flags. */
import { InvalidArgumentError } from 'commander';
import { acceptNumber, POSITIVE, parseNumber, type Range } from '../case/options.js';
import { normal, uniform } from '../case/random.js';

export function numberIn(range: Range): (text: string) => number {
  return (text) => {
    try {
      return acceptNumber(text, 'It', range);
    } catch (error) {
      throw new InvalidArgumentError((error as Error).message.replace(/^It: /, ''));
    }
  };
}

const number = numberIn({});
export const positive = numberIn(POSITIVE);
export const nonNegative = numberIn({ least: 0 });
export const count = numberIn({ whole: true, least: 1 });
export const whole = numberIn({ whole: true, least: 0 });

export const counts = (text: string): number[] => text.split(',').map(count);
export const numbers = (text: string): number[] => text.split(',').map(number);

export const adapter = (text: string): string | number => (/^\d{1,2}$/.test(text) ? Number(text) : text);

export const names = (text: string, earlier: string[] = []): string[] => [...earlier, ...text.split(',')];

export function range(text: string): [number, number] {
  const [low, high, ...rest] = numbers(text);
  if (!(low < high) || rest.length > 0) throw new InvalidArgumentError('Write it as low,high.');
  return [low, high];
}

/** A number, true or false, a distribution, a list with commas, or else a word. */
function settingOf(text: string): unknown {
  const [, kind, ...words] = /^(uniform|normal)\(([^,]*),([^,]*)\)$/.exec(text) ?? [];
  if (kind) {
    const [first, second] = words.map((word) => number(word.trim()));
    return (kind === 'uniform' ? uniform : normal)(first, second);
  }
  if (text.includes(',')) return text.split(',').map(settingOf);
  if (text === 'true' || text === 'false') return text === 'true';
  return Number.isFinite(parseNumber(text)) ? parseNumber(text) : text;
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
