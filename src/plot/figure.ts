/** Draws sections as an SVG figure: a line plot or a colour map for each, one below another. */
import { countWhile, times } from '../arrays.js';
import { type ColourMap, colourImage } from './colours.js';
import {
  bottomAxis,
  fractionOf,
  label,
  outline,
  placed,
  type Range,
  type Rectangle,
  sideAxis,
  uprightLabel,
} from './frame.js';
import type { Curve, Section } from './section.js';

export interface Style {
  readonly colours?: ColourMap;
  /** For each section. The default is the range of its values. */
  readonly ranges?: readonly Range[];
  readonly time?: number;
}

export interface Figure {
  readonly svg: string;
  readonly width: number;
  readonly height: number;
}

export const FONT = 'DejaVu Sans';
const MARGIN = { left: 95, right: 125, top: 36, bottom: 54 };
const [WIDTH, LINE_HEIGHT, TALLEST, SQUARE] = [620, 200, 520, 400];
const LINE_COLOUR = '#1f5fa8';
const BAR = { gap: 16, width: 16 };
/** A domain that is more drawn out than this is not shown in its true shape. */
const LONGEST_SHAPE = 5;

/** The lower and the upper edge of a section's band, or just its values. */
const edgesOf = ({ values, spread }: Section): Float64Array[] =>
  spread ? [-1, 1].map((side) => values.map((value, i) => value + side * spread[i])) : [values];

/** The range of the finite values of some sections. One that rounding alone explains is widened. */
export function rangeOf(sections: readonly Section[]): Range {
  let [low, high] = [Infinity, -Infinity];
  const curves = sections.flatMap((section) => section.curves ?? []);
  for (const values of [...sections.flatMap(edgesOf), ...curves.map((curve) => curve.values)]) {
    for (const value of values)
      if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  if (high - low > 1e-12 * Math.abs(high)) return [low, high];
  const [middle, half] = low <= high ? [low, Math.abs(low) / 10 || 1] : [0, 1];
  return [middle - half, middle + half];
}

/** From the low edge of the first cell to the high edge of the last. */
function extentOf(x: Float64Array): Range {
  const last = x.length - 1;
  const [low, high] =
    last > 0 ? [1.5 * x[0] - 0.5 * x[1], 1.5 * x[last] - 0.5 * x[last - 1]] : [x[0] - 1, x[0] + 1];
  const slack = 1e-9 * (high - low);
  return [low - slack, high + slack];
}

function linePlot(section: Section, box: Rectangle, [low, high]: Range): string {
  const { name, axes, values, spread, curves = [] } = section;
  const [{ x }] = axes;
  const [across, up]: Range[] = [extentOf(x), [low - (high - low) / 20, high + (high - low) / 20]];
  const placesOf = (heights: Float64Array): string[] =>
    Array.from(heights, (value, i) =>
      Number.isFinite(value)
        ? `${(fractionOf(across, x[i]) * box.width).toFixed(1)} ${((1 - fractionOf(up, value)) * box.height).toFixed(1)}`
        : '',
    );
  const paths = [...curves, { values, colour: LINE_COLOUR }].map(
    ({ values: heights, colour, dotted }: Curve) => {
      const steps = placesOf(heights).map(
        (place, i, all) => place && (dotted ? `M${place}h0` : `${all[i - 1] ? 'L' : 'M'}${place}`),
      );
      return `<path d="${steps.join('')}" fill="none" stroke="${colour}" stroke-width="${dotted ? 4 : 1.8}" stroke-linejoin="round" stroke-linecap="round"/>`;
    },
  );
  const [below, above] = edgesOf(section).map(placesOf);
  const band = spread ? `<polygon points="${[...below, ...above.reverse()].join(' ')}" fill="#bcd4ee"/>` : '';
  const line = `<svg ${placed(box)}>${band}${paths.join('')}</svg>`;
  return line + sideAxis(box, up, 'left') + uprightLabel(name, box.left - 72, box.top + box.height / 2);
}

/** The grid point nearest to each pixel along an axis. */
function nearestPoints(x: Float64Array, pixels: number): number[] {
  const [low, high] = extentOf(x);
  const borders = x.subarray(1).map((next, i) => (x[i] + next) / 2);
  return times(pixels, (pixel) =>
    countWhile(borders, (border) => border < low + ((pixel + 0.5) * (high - low)) / pixels),
  );
}

function colourPlot(section: Section, box: Rectangle, range: Range, colours?: ColourMap): string {
  const { name, axes, values, marks = [] } = section;
  const [across, up] = axes;
  const map = colours ?? (name === 'schlieren' ? 'grey' : 'viridis');
  const image = (place: Rectangle, fractionAt: (column: number, row: number) => number): string =>
    `<image ${placed(place)} href="${colourImage(place.width, place.height, map, fractionAt)}"/>`;
  const [columns, rows] = [nearestPoints(across.x, box.width), nearestPoints(up.x, box.height).reverse()];
  const bar = { ...box, left: box.left + box.width + BAR.gap, width: BAR.width };
  return [
    image(box, (column, row) => fractionOf(range, values[columns[column] + rows[row] * across.x.length])),
    ...marks.map(([x, y]) => {
      const right = fractionOf(extentOf(across.x), x) * box.width;
      const down = (1 - fractionOf(extentOf(up.x), y)) * box.height;
      return `<circle cx="${(box.left + right).toFixed(1)}" cy="${(box.top + down).toFixed(1)}" r="5" fill="white" stroke="black"/>`;
    }),
    sideAxis(box, extentOf(up.x), 'left') + uprightLabel(up.name, box.left - 62, box.top + box.height / 2),
    image(bar, (_, row) => 1 - row / (bar.height - 1)) + outline(bar) + sideAxis(bar, range, 'right'),
  ].join('');
}

function sizeOfPlot({ axes, marks }: Section): { width: number; height: number } {
  if (axes.length === 1) return { width: WIDTH, height: LINE_HEIGHT };
  // Parameters have units of their own.
  if (marks) return { width: SQUARE, height: SQUARE };
  const [across, up] = axes.map(({ x }) => extentOf(x)).map(([low, high]) => high - low);
  const shape = Math.max(across / up, up / across) > LONGEST_SHAPE ? 1.25 : across / up;
  const height = Math.min(TALLEST, WIDTH / shape);
  return { width: Math.round(height * shape), height: Math.round(height) };
}

export function figureOf(sections: readonly Section[], { colours, ranges, time }: Style = {}): Figure {
  const size = sizeOfPlot(sections[0]);
  const isLine = sections[0].axes.length === 1;
  const pitch = MARGIN.top + size.height + MARGIN.bottom - (isLine ? 50 : 0);
  const notes = [...sections[0].cuts, ...(time === undefined ? [] : [`t = ${Number(time.toPrecision(4))}`])];
  const panels = sections.map((section, i) => {
    const box = { ...size, left: MARGIN.left, top: MARGIN.top + i * pitch };
    const range = ranges?.[i] ?? rangeOf([section]);
    const [{ x, name }] = section.axes;
    const title = isLine ? (i === 0 ? notes : []) : [section.name, ...notes];
    return [
      isLine ? linePlot(section, box, range) : colourPlot(section, box, range, colours),
      outline(box) + bottomAxis(box, extentOf(x), isLine && i < sections.length - 1 ? '' : name),
      label(title.join(',  '), box.left + box.width / 2, box.top - 12, 'middle', 'font-size="16"'),
    ].join('\n');
  });
  const width = MARGIN.left + size.width + (isLine ? 30 : MARGIN.right);
  const height = (sections.length - 1) * pitch + MARGIN.top + size.height + MARGIN.bottom;
  const head = `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="${FONT}, sans-serif" font-size="14">`;
  const svg = `${head}\n<rect width="100%" height="100%" fill="white"/>\n${panels.join('\n')}\n</svg>\n`;
  return { width, height, svg };
}
