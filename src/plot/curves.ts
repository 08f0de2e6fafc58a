/** The marks of a panel of curves: lines, symbols and bands. */

import type { Mark } from 'vega';
import { drawn, type PagePoint, stretchesOf, strokeOf, symbolOf, symbolsOf } from './marks.js';
import type { Layer, Viewport } from './panel.js';
import { bandEdgesOf } from './ranges.js';
import { fractionOf, type Scale } from './scale.js';

/** Points within a column of this width, in points, are too close to be told apart. */
const COLUMN = 0.1;
const BAND_OPACITY = 0.25;

/** Where each value lies in the frame, or NaN. */
function placesOf(
  x: Float64Array,
  values: Float64Array,
  { across, up, width, height }: Viewport,
): PagePoint[] {
  return Array.from(values, (value, i) => [
    width * fractionOf(across, x[i]),
    height * (1 - fractionOf(up, value)),
  ]);
}

const isPlaced = ([x, y]: PagePoint): boolean => !Number.isNaN(x + y);

/** Keeps the first, lowest, highest and last point of each column, so no spike is lost (M4 of Jugel et al., 2014). */
function thinned(points: readonly PagePoint[], width: number): PagePoint[] {
  const columnOf = (i: number): number =>
    Math.floor(Math.max(-1, Math.min(points[i][0], width + 1)) / COLUMN);
  const kept: PagePoint[] = [];
  for (let first = 0, next = 1; first < points.length; first = next++) {
    let [top, bottom] = [first, first];
    for (; next < points.length && columnOf(next) === columnOf(first); next++) {
      if (points[next][1] < points[top][1]) top = next;
      if (points[next][1] > points[bottom][1]) bottom = next;
    }
    for (const i of new Set([first, top, bottom, next - 1].sort((a, b) => a - b))) kept.push(points[i]);
  }
  return kept;
}

/** Pulls in the points that lie far outside the frame, which a renderer would trace dash by dash. Within it, nothing moves. */
function confined(points: readonly PagePoint[], axis: 0 | 1, length: number): PagePoint[] {
  const limits = [-length, 2 * length];
  return points.flatMap((point, i): PagePoint[] => {
    const before = points[i - 1] ?? point;
    const crossings = limits
      .map((limit) => (limit - before[axis]) / (point[axis] - before[axis]))
      .filter((part) => part > 0 && part < 1)
      .sort((a, b) => a - b)
      .map((part) => before.map((from, a) => from + part * (point[a] - from)));
    const near = Math.max(limits[0], Math.min(point[axis], limits[1]));
    return [...crossings, point.with(axis, near)];
  });
}

const outlineOf = (points: readonly PagePoint[], { width, height }: Viewport): PagePoint[] =>
  confined(confined(thinned(points, width), 0, width), 1, height);

/** On a logarithmic axis, a band that reaches zero goes down to the frame's edge. */
const floored = (values: Float64Array, { range, log }: Scale): Float64Array =>
  log ? values.map((value) => Math.max(value, range[0] / 2)) : values;

export function bandMarks(layer: Layer, frame: Viewport): Mark[] {
  if (!layer.spread) return [];
  const [below, above] = bandEdgesOf(layer).map((edge) =>
    placesOf(layer.axes[0].x, floored(edge, frame.up), frame),
  );
  const outline = (edge: PagePoint[], stretch: number[]): PagePoint[] =>
    outlineOf(edge.slice(stretch[0], stretch[0] + stretch.length), frame);
  const stretches = stretchesOf([...below.keys()], (i) => isPlaced(below[i]) && isPlaced(above[i]));
  const rings = stretches.map((stretch) => [
    ...outline(below, stretch),
    ...outline(above, stretch).reverse(),
  ]);
  return [drawn('band', rings, { fill: layer.pen.colour, fillOpacity: BAND_OPACITY })];
}

export function curveMarks({ axes, values, pen }: Layer, frame: Viewport): Mark[] {
  const places = placesOf(axes[0].x, values, frame);
  const isInside = ([x, y]: PagePoint): boolean =>
    x >= -1 && x <= frame.width + 1 && y >= -1 && y <= frame.height + 1;
  if (pen.symbol) return symbolsOf(places.filter(isInside), symbolOf(pen, frame.line));
  const stretches = stretchesOf(places, isPlaced);
  const lines = stretches.filter((stretch) => stretch.length > 1).map((line) => outlineOf(line, frame));
  // A point between two gaps makes no line.
  const alone = stretches.flatMap((stretch) => (stretch.length === 1 ? stretch : [])).filter(isInside);
  const dot = { colour: pen.colour, weight: 0.4, symbol: 'circle', isFilled: true };
  return [drawn('curve', lines, strokeOf(pen, frame.line)), ...symbolsOf(alone, symbolOf(dot, frame.line))];
}
