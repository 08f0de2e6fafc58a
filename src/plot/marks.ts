/** Vega's marks, from rows of data. Vega parses constants as expressions, so a user's text goes only into data and scales. */
import type { Mark } from 'vega';
import { mapValues } from '../arrays.js';
import type { Pen } from './panel.js';

/** From the top left of a frame, in points. */
export type PagePoint = readonly number[];

type Properties = Readonly<Record<string, unknown>>;

/** The width of a symbol, in widths of its pen's line. */
const SYMBOL = 3.8;

const encoded = (constants: Properties): object => ({ enter: mapValues(constants, (value) => ({ value })) });

export const groupOf = (place: Properties, contents: Properties): Mark =>
  ({ type: 'group', encode: encoded(place), ...contents }) as Mark;

export const rectOf = (role: string, properties: Properties): Mark =>
  ({ type: 'rect', role, encode: encoded(properties) }) as Mark;

/** An element for each row, whose members are its properties. `role` becomes the class `role-NAME` in the SVG. */
export function markOf(type: Mark['type'], role: string, rows: readonly Properties[]): Mark {
  const enter = mapValues(rows[0] ?? {}, (_, field) => ({ field }));
  const marks = [{ type, role, from: { data: 'rows' }, encode: { enter } }];
  return groupOf({}, { data: [{ name: 'rows', values: rows }], marks });
}

export const strokeOf = ({ colour, weight, dash }: Pen, line: number): Properties => ({
  stroke: colour,
  strokeWidth: weight * line,
  strokeDash: dash?.map((length) => length * line),
  strokeJoin: 'round',
});

export const symbolOf = ({ colour, weight, symbol, isFilled }: Pen, line: number): Properties => ({
  shape: symbol,
  size: (SYMBOL * weight * line) ** 2,
  fill: isFilled ? colour : undefined,
  stroke: colour,
  strokeWidth: 0.5 * weight * line,
});

/** Lines through some points, or with a fill, the areas within them. */
export function drawn(role: string, lines: readonly (readonly PagePoint[])[], properties: Properties): Mark {
  const textOf = ([x, y]: PagePoint): string => `${Math.round(100 * x) / 100},${Math.round(100 * y) / 100}`;
  const path = lines.map((line) => `M${line.map(textOf).join('L')}${properties.fill ? 'Z' : ''}`).join('');
  return markOf('path', role, [{ path, ...properties }]);
}

export function symbolsOf(points: readonly PagePoint[], properties: Properties): Mark[] {
  const rows = points.map(([x, y]) => ({ x, y, ...properties }));
  return rows.length > 0 ? [markOf('symbol', 'points', rows)] : [];
}

/** The unbroken stretches of a list. */
export function stretchesOf<T>(list: readonly T[], holds: (item: T) => boolean): T[][] {
  const stretches: T[][] = [[]];
  for (const item of list) {
    if (holds(item)) stretches[stretches.length - 1].push(item);
    else stretches.push([]);
  }
  return stretches.filter((stretch) => stretch.length > 0);
}
