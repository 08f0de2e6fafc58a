/** The box of a chart, with its ticks and labels, in SVG. */
import { tickStep, ticks } from 'd3-array';
import { escaped } from '../formats/xml.js';

export type Range = readonly [number, number];

type Anchor = 'start' | 'middle' | 'end';

export interface Rectangle {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

const TICK = 5;
const PIXELS_PER_TICK = { across: 110, up: 55 };

export const fractionOf = ([low, high]: Range, value: number): number => (value - low) / (high - low);

export const placed = ({ left, top, width, height }: Rectangle): string =>
  `x="${left}" y="${top}" width="${width}" height="${height}"`;

export function label(text: string, x: number, y: number, anchor: Anchor, more: string = ''): string {
  return `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" text-anchor="${anchor}" ${more}>${escaped(text)}</text>`;
}

export const uprightLabel = (text: string, x: number, y: number): string =>
  label(text, x, y, 'middle', `transform="rotate(-90 ${x} ${y})"`);

/** Round values within a range, each with its fraction of the range and as few digits as tell them apart. */
function marks(range: Range, count: number): { fraction: number; text: string }[] {
  const wanted = Math.max(2, count);
  const [step, size] = [tickStep(...range, wanted), Math.max(...range.map(Math.abs))].map((value) =>
    Math.floor(Math.log10(value)),
  );
  const text = (value: number): string =>
    value !== 0 && (size < -3 || size > 5)
      ? value.toExponential(Math.max(0, size - step))
      : value.toFixed(Math.max(0, size < -3 ? 0 : -step));
  return ticks(...range, wanted).map((value) => ({
    fraction: fractionOf(range, value),
    text: text(value).replace(/^-/, '−'),
  }));
}

const stroke = (x: number, y: number, across: number, down: number): string =>
  `<path d="M${x.toFixed(1)} ${y.toFixed(1)}l${across} ${down}" stroke="black"/>`;

export const outline = (box: Rectangle): string => `<rect ${placed(box)} fill="none" stroke="black"/>`;

export function bottomAxis({ left, top, width, height }: Rectangle, range: Range, name: string): string {
  const y = top + height;
  const drawn = marks(range, width / PIXELS_PER_TICK.across).map(
    ({ fraction, text }) =>
      stroke(left + fraction * width, y, 0, TICK) + label(text, left + fraction * width, y + 21, 'middle'),
  );
  return drawn.join('') + label(name, left + width / 2, y + 42, 'middle');
}

export function sideAxis(box: Rectangle, range: Range, side: 'left' | 'right'): string {
  const { left, top, width, height } = box;
  const anchor = side === 'left' ? 'end' : 'start';
  const [x, outwards] = side === 'left' ? [left, -1] : [left + width, 1];
  const drawn = marks(range, height / PIXELS_PER_TICK.up).map(({ fraction, text }) => {
    const y = top + (1 - fraction) * height;
    return stroke(x, y, outwards * TICK, 0) + label(text, x + outwards * (TICK + 3), y + 5, anchor);
  });
  return drawn.join('');
}
