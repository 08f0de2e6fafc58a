/**
 * A figure as a specification for Vega, which arranges the subplots and measures their labels. A figure is laid out twice.
 * The draft has empty frames of a planned size, and shows how much room the labels take. The frames then get the rest.
 */
import type { Bounds, Mark, Spec } from 'vega';
import { sum } from '../arrays.js';
import { ShocklineError } from '../errors.js';
import { bandMarks, curveMarks } from './curves.js';
import { type Figure, hasBarBelow, type Subplot } from './figure.js';
import { axisOf, barOf, configOf, legendOf, ruleOf, ticksAlong, titleOf } from './guides.js';
import { groupOf, rectOf } from './marks.js';
import type { Viewport } from './panel.js';
import { planeMarks } from './planes.js';
import { widest } from './text.js';

/** A width and a height, in points. */
export type Size = readonly number[];

export const POINTS_PER_INCH = 72;
/** 160 mm, the width of a page's text. */
const USUAL_WIDTH = (160 * POINTS_PER_INCH) / 25.4;
/** Unless a height is given, a frame is no higher than this part of the usual width, or of a greater width. */
const TALLEST = 0.85;
/** The length of a bar below its frame, as a part of the frame's width. */
const BAR_BELOW = 0.7;
/** In units of the font's size. `LINE` is the width of the usual line. */
const [EDGE, GAP, GUTTER, LINE, SMALLEST_FRAME, LOWEST_FREE_FRAME] = [0.4, 0.4, 0.8, 0.125, 3, 9];
/** About the room that the labels of an axis and of a bar take, in the same units. */
const LABELS = 4.5;

const countsOf = ({ subplots, columns }: Figure): Size => [columns, Math.ceil(subplots.length / columns)];
const roomOf = ({ size, fontSize }: Figure): number => (size?.[0] ?? USUAL_WIDTH) - 2 * EDGE * fontSize;

/** The room that the labels of all subplots leave for each frame. */
function roomBeside(figure: Figure, labels: Size): Size {
  const { size, fontSize: em } = figure;
  const [columns, rows] = countsOf(figure);
  const height = size?.[1]
    ? (size[1] - 2 * EDGE * em - labels[1]) / rows
    : TALLEST * Math.max(size?.[0] ?? 0, USUAL_WIDTH);
  return [(roomOf(figure) - labels[0]) / columns, height];
}

function frameWithin([width, height]: Size, { aspect, isRigid, size, fontSize: em }: Figure): Size {
  if (isRigid) return [Math.min(width, height * aspect), Math.min(height, width / aspect)];
  return [width, size?.[1] ? height : Math.max(width / aspect, LOWEST_FREE_FRAME * em)];
}

/** What a subplot shows, within the box of its frame. */
function framed({ layers, across, up, painting }: Subplot, [width, height]: Size, figure: Figure): Mark[] {
  const [line, pixelsPerPoint] = [LINE * figure.fontSize, figure.dpi / POINTS_PER_INCH];
  const frame: Viewport = { width, height, across: across.scale, up: up.scale, line, pixelsPerPoint };
  const marks = painting
    ? planeMarks(layers, frame, painting)
    : [bandMarks, curveMarks].flatMap((marksOf) => layers.flatMap((layer) => marksOf(layer, frame)));
  return [
    groupOf({ width, height, clip: true }, { marks }),
    rectOf('box', { width, height, ...ruleOf(figure.fontSize) }),
  ];
}

/** The title, the legend and the grid of subplots. Their labels suit the planned frame. The draft has no `frame`. */
function partsOf(figure: Figure, planned: Size, frame?: Size): Mark[] {
  const { subplots, columns, fontSize: em } = figure;
  const [width, height] = frame ?? planned;
  const widths = [width, planned[0]];
  const heights = [height, planned[1]];
  // With the same room for their ticks, the labels of the vertical axes line up.
  const tickLabels = subplots.flatMap(({ up }) => ticksAlong('left', up.scale, planned[1], em).labels);
  const labelRoom = widest(tickLabels, em);
  function subplotMark(subplot: Subplot): Mark {
    const { title, across, up, bar } = subplot;
    const marks = [
      ...(frame ? framed(subplot, frame, figure) : []),
      ...titleOf(title, width / 2, Math.max(planned[0] + 2 * em, roomOf(figure) / columns / 2), em),
      axisOf('bottom', across, widths, em, { y: height }),
      axisOf('left', up, heights, em, {}, labelRoom),
    ];
    if (bar && hasBarBelow(figure)) {
      const lengths = widths.map((whole) => BAR_BELOW * whole);
      const place = { x: (width - lengths[0]) / 2, y: height + 4 * em };
      marks.push(groupOf(place, { marks: barOf(bar, 'bottom', lengths, em) }));
    } else if (bar) marks.push(groupOf({ x: width + em }, { marks: barOf(bar, 'right', heights, em) }));
    return groupOf({}, { marks });
  }
  const layers = subplots.flatMap((subplot) => subplot.layers);
  const pens = new Map(layers.flatMap(({ label, pen }) => (label ? [[label, pen] as const] : [])));
  const grid = { columns, padding: GUTTER * em, align: 'each' };
  return [
    ...titleOf(figure.title, 0, roomOf(figure), 1.1 * em),
    ...legendOf(pens, roomOf(figure), LINE * em, em),
    groupOf({}, { layout: grid, marks: subplots.map(subplotMark) }),
  ];
}

/** Gives the bounds of each mark of a specification. */
type Measure = (spec: Spec) => Promise<Bounds[]>;

export async function layoutOf(figure: Figure, measure: Measure): Promise<{ size: Size; spec(): Spec }> {
  const { subplots, size, fontSize: em } = figure;
  const specOf = (marks: Mark[]): Spec => ({ config: configOf(em), autosize: 'none', padding: 0, marks });
  const [columns, rows] = countsOf(figure);
  const bars = Number(subplots.some(({ bar }) => bar) && !hasBarBelow(figure));
  const guessed = roomBeside(figure, [LABELS * em * (columns + bars), LABELS * em * rows]);
  const room = guessed.map((length) => Math.max(length, SMALLEST_FRAME * em));
  const planned = frameWithin(room, figure);
  const bounds = await measure(specOf(partsOf(figure, planned)));
  const widths = bounds.map((part) => part.width());
  const heights = bounds.map((part) => part.height() + GAP * em);
  const labels = [widths[widths.length - 1] - columns * planned[0], sum(heights) - rows * planned[1]];
  const frame = frameWithin(roomBeside(figure, labels), figure);
  // A plane in its true shape may be thin one way.
  if ((figure.isRigid ? Math.max : Math.min)(...frame) < SMALLEST_FRAME * em) {
    const remedy = `Give a larger --size${subplots.length > 1 ? ', other --columns,' : ''} or a smaller --font-size.`;
    throw new ShocklineError(`the figure is too small for its labels. ${remedy}`);
  }
  widths[widths.length - 1] = labels[0] + columns * frame[0];
  const used = [Math.max(...widths), labels[1] + rows * frame[1]];
  const [width, height] = used.map((length, a) => size?.[a] ?? length + 2 * EDGE * em);
  function stacked(part: Mark, i: number): Mark {
    const top = (height - used[1] + GAP * em) / 2 + sum(heights.slice(0, i));
    return groupOf({ x: (width - widths[i]) / 2 - bounds[i].x1, y: top - bounds[i].y1 }, { marks: [part] });
  }
  return { size: [width, height], spec: () => specOf(partsOf(figure, planned, frame).map(stacked)) };
}
