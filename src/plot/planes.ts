/** The marks of a panel that shows a plane: colours, contours, a body and marked points. */

import type { Mark } from 'vega';
import { times } from '../arrays.js';
import type { Point } from '../geometry/vectors.js';
import { extentOf, nearestPoint } from './axes.js';
import { COLOUR_MAPS, type ColourMap, colourImage } from './colours.js';
import { bodyRings, contourLines, cropped, extended, type Plane } from './contours.js';
import { drawn, markOf, type PagePoint, strokeOf, symbolOf, symbolsOf } from './marks.js';
import { BLACK_PEN, type Layer, type Pen, RING, type Viewport } from './panel.js';
import { fractionOf, type Scale, valueAt } from './scale.js';

export interface Painting {
  readonly values: Scale;
  /** Without a map, the plane has no colours. */
  readonly map?: ColourMap;
  readonly levels: readonly number[];
  /** The range is the user's, so what a logarithmic scale cannot show is merely below it. */
  readonly isChosen?: boolean;
}

const BODY = '#b4b4b4';
const CONTOUR_WEIGHT = 0.4;
const NEGATIVE_DASH = [2.5, 1.5];

/** Each pixel has the value of the cell that holds its centre. The image covers the part of the frame that has cells. */
function imageMarks({ axes, values }: Plane, frame: Viewport, painting: Painting, map: ColourMap): Mark[] {
  const [across, up] = [frame.across, frame.up].map((scale, a) => {
    const { x } = axes[a];
    const [from, to] = extentOf(x).map((end) => Math.max(0, Math.min(fractionOf(scale, end) || 0, 1)));
    const length = (to - from) * [frame.width, frame.height][a];
    const pixels = Math.ceil(length * frame.pixelsPerPoint - 1e-3);
    const points = times(pixels, (k) =>
      nearestPoint(x, valueAt(scale, from + ((k + 0.5) * (to - from)) / pixels)),
    );
    return { from, to, length, points };
  });
  const [columns, rows] = [across.points, up.points.reverse().map((j) => j * axes[0].x.length)];
  if (columns.length * rows.length === 0) return [];
  const fractions = values.map((value) =>
    painting.isChosen && painting.values.log && value <= 0 ? 0 : fractionOf(painting.values, value),
  );
  const src = colourImage(columns, rows, map, fractions);
  const [x, y] = [across.from * frame.width, (1 - up.to) * frame.height];
  const place = { x, y, width: across.length, height: up.length };
  return [markOf('image', 'colours', [{ ...place, image: { src }, aspect: false }])];
}

/** The contours of a single plane are black, or white on dark colours. Without colours, negative contours are dashed. */
function contourPen(level: number, { map, values }: Painting): Pen {
  const isDark = map && fractionOf(values, level) < COLOUR_MAPS[map].dark;
  const dash = level < 0 && !map ? NEGATIVE_DASH : undefined;
  return { colour: isDark ? 'white' : 'black', weight: CONTOUR_WEIGHT, dash };
}

export function planeMarks(layers: readonly Layer[], frame: Viewport, painting: Painting): Mark[] {
  const { across, up, width, height, line } = frame;
  // On a logarithmic axis, what is not positive lies beyond the low end.
  const partOf = (scale: Scale, at: number): number => (scale.log && at <= 0 ? -1 : fractionOf(scale, at));
  const place = ([x, y]: Point): PagePoint => [width * partOf(across, x), height * (1 - partOf(up, y))];
  const placed = (lines: readonly Point[][]): PagePoint[][] => lines.map((points) => points.map(place));
  // Where runs share a panel, the fill of one run's body could hide the flow of another run.
  const fill = layers.length > 1 ? undefined : BODY;
  const planes = layers
    .map((layer) => cropped(layer, [across.range, up.range]))
    .map((plane) => (fill ? extended(plane) : plane));
  const contours = planes.flatMap((plane, i) =>
    painting.levels.map((level) => {
      const { pen, label } = layers[i];
      const own =
        layers.length === 1 && !label ? contourPen(level, painting) : { ...pen, weight: 0.7 * pen.weight };
      return drawn('contour', placed(contourLines(plane, level)), strokeOf(own, line));
    }),
  );
  const bodies = planes.map((plane) => placed(bodyRings(plane))).filter((rings) => rings.length > 0);
  const marked = layers.flatMap(({ marks = [] }) => marks.map(place));
  return [
    ...(painting.map ? imageMarks(planes[0], frame, painting, painting.map) : []),
    ...contours,
    ...bodies.map((rings) => drawn('body', rings, { ...strokeOf(BLACK_PEN, line), fill })),
    ...symbolsOf(marked, { ...symbolOf({ ...RING, weight: 1.3 }, line), fill: 'white' }),
  ];
}
