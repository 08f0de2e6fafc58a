/** Tells whether some JSON has the form that a format gives it. */
import { isRecord } from '../input/entries.js';

/**
 * A list has the template of its items, and then null if it may have gaps. A key that ends in `?` may be missing, and the
 * key `*` stands for all.
 */
export type Template =
  keyof typeof LEAVES | readonly [Template, null?] | { readonly [key: string]: Template };

const LEAVES = {
  string: (value: unknown) => typeof value === 'string',
  count: (value: unknown) => Number.isSafeInteger(value) && (value as number) >= 0,
  finite: (value: unknown) => Number.isFinite(value),
  /** JSON writes a number that is not finite as null. */
  number: (value: unknown) => typeof value === 'number' || value === null,
};

export function fits(value: unknown, template: Template): boolean {
  if (typeof template === 'string') return LEAVES[template](value);
  if (Array.isArray(template))
    return Array.isArray(value) && value.every((item) => item === template[1] || fits(item, template[0]));
  if (!isRecord(value)) return false;
  return Object.entries(template as Record<string, Template>).every(([key, part]) => {
    if (key === '*') return Object.values(value).every((item) => fits(item, part));
    const item = (value as Record<string, unknown>)[key.replace(/\?$/, '')];
    return (item === undefined && key.endsWith('?')) || fits(item, part);
  });
}
