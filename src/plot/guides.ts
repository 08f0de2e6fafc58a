/** Axes, colour bars, titles and the legend, in Vega's terms. `em` is the size of the font. */
import type { Config, Mark } from 'vega';
import { times } from '../arrays.js';
import { COLOUR_MAPS, type ColourMap } from './colours.js';
import { drawn, groupOf, markOf, type PagePoint, rectOf, strokeOf, symbolOf } from './marks.js';
import type { Pen } from './panel.js';
import { type Scale, type Ticks, ticksOf } from './scale.js';
import { FONTS, printable, widest, wrapped } from './text.js';

export interface Guide {
  readonly scale: Scale;
  readonly label: string;
}

export interface Bar extends Guide {
  readonly map: ColourMap;
  /** Whether any value lies below its range, and above. Such an end has a point. */
  readonly isPassed: readonly boolean[];
}

type Orient = 'left' | 'bottom' | 'right';

/** In units of the font's size. */
const [TICK, GAP, LINE_HEIGHT, BAR, KEY, COLUMN_GAP] = [0.4, 0.3, 1.25, 1.1, 2.8, 1.4];
const TICK_SPACING = { bottom: 5.5, left: 3.4, right: 3.4 };
const [USUAL_MOST_TICKS, GRADIENT_STOPS] = [7, 64];

export const ruleOf = (em: number): object => ({
  stroke: 'black',
  strokeWidth: em / 15,
  strokeJoin: 'round',
});

export function configOf(em: number): Config {
  const labels = { labelFont: FONTS, labelFontSize: em };
  return {
    axis: {
      ...labels,
      labelLimit: 0,
      labelOverlap: true,
      labelSeparation: 0.1 * em,
      labelPadding: GAP * em,
      domain: false,
      translate: 0,
      tickColor: 'black',
      tickWidth: em / 15,
      tickSize: TICK * em,
      tickRound: false,
      titleFont: FONTS,
      titleFontSize: em,
      titleFontWeight: 'normal',
      titleLineHeight: LINE_HEIGHT * em,
    },
    legend: {
      ...labels,
      orient: 'top',
      labelOffset: GAP * em,
      columnPadding: COLUMN_GAP * em,
      clipHeight: em,
    },
  } as Config;
}

/** As many ticks as leave room for their labels. */
export function ticksAlong(side: Orient, scale: Scale, length: number, em: number): Ticks {
  let ticks = ticksOf(scale, Math.min(length / em / TICK_SPACING[side], USUAL_MOST_TICKS));
  const stepOf = (): number => (side === 'bottom' ? widest(ticks.labels, em) + em : 1.2 * em);
  for (let count = ticks.values.length - 1; count >= 2 && ticks.values.length * stepOf() > length; count--)
    ticks = ticksOf(scale, count);
  return ticks;
}

/** An axis that is `length` long. Its ticks and the breaks of its label suit the length `planned`. */
export function axisOf(
  side: Orient,
  { scale, label }: Guide,
  [length, planned]: readonly number[],
  em: number,
  place: Readonly<Record<string, number>>,
  labelRoom: number = 0,
): Mark {
  const { values, labels, minor } = ticksAlong(side, scale, planned, em);
  const lines = wrapped(label, em, Math.max(planned + 2 * em, 8 * em));
  const range = side === 'bottom' ? [0, length] : [length, 0];
  const ticksAt = (at: readonly number[]): object => ({
    scale: 'along',
    orient: side,
    values: at,
    tickCount: at.length + 1,
  });
  const major = {
    ...ticksAt(values),
    encode: { labels: { update: { text: { scale: 'labels', field: 'value' } } } },
    minExtent: (TICK + GAP) * em + labelRoom,
    title: lines.length > 0 ? { signal: 'label' } : undefined,
    // A label reads upwards, and its lines follow one another to the right.
    ...(side !== 'bottom' && { titleAngle: -90, titleBaseline: 'top' }),
    titlePadding: (side === 'left' ? 0.3 + LINE_HEIGHT * lines.length : 0.5) * em,
  };
  return groupOf(place, {
    signals: [{ name: 'label', value: lines }],
    scales: [
      { name: 'along', type: scale.log ? 'log' : 'linear', domain: scale.range, range, zero: false },
      { name: 'labels', type: 'ordinal', domain: values, range: labels },
    ],
    axes:
      minor.length > 0 ? [{ ...ticksAt(minor), tickSize: 0.55 * TICK * em, labels: false }, major] : [major],
  });
}

/** A bar with its top left corner at the origin. */
export function barOf(bar: Bar, side: Orient, lengths: readonly number[], em: number): Mark[] {
  const [[length], thick, isBelow] = [lengths, BAR * em, side === 'bottom'];
  const colourAt = COLOUR_MAPS[bar.map].at;
  const stops = times(GRADIENT_STOPS + 1, (k) => k / GRADIENT_STOPS).map((offset) => ({
    offset,
    color: colourAt(offset),
  }));
  const fill = { gradient: 'linear', x1: 0, x2: isBelow ? 1 : 0, y1: isBelow ? 0 : 1, y2: 0, stops };
  const [width, height] = isBelow ? [length, thick] : [thick, length];
  const points = [0, 1]
    .filter((end) => bar.isPassed[end])
    .map((end) => {
      const [base, tip] = end ? [length, length + 0.7 * thick] : [0, -0.7 * thick];
      const corners = [base, tip, base].map(
        (along, k): PagePoint => (isBelow ? [along, (k * thick) / 2] : [(k * thick) / 2, length - along]),
      );
      return drawn('beyond', [corners], { ...ruleOf(em), fill: colourAt(end) });
    });
  return [
    rectOf('bar', { width, height, fill, ...ruleOf(em) }),
    ...points,
    axisOf(side, bar, lengths, em, isBelow ? { y: thick } : { x: thick }),
  ];
}

/** A text in lines that fit a width. It stands above the origin, and is centred on `x`. */
export function titleOf(title: string, x: number, room: number, fontSize: number): Mark[] {
  const text = wrapped(title, fontSize, room);
  const y = -(0.7 + (text.length - 1) * LINE_HEIGHT) * fontSize;
  const look = { font: FONTS, fontSize, lineHeight: LINE_HEIGHT * fontSize, align: 'center', fill: 'black' };
  return text.length > 0 ? [markOf('text', 'heading', [{ text, x, y, ...look }])] : [];
}

/** In as many columns as fit. It lies outside the frames, so it hides nothing. */
export function legendOf(pens: ReadonlyMap<string, Pen>, room: number, line: number, em: number): Mark[] {
  if (pens.size === 0) return [];
  const labels = [...pens.keys()].map(printable);
  const most = Math.floor((room + COLUMN_GAP * em) / (widest(labels, em) + (KEY + 1 + COLUMN_GAP) * em)) || 1;
  const keys = [...pens.values()].map(
    (pen, i): Record<string, unknown> => ({
      ...(pen.symbol
        ? symbolOf(pen, line)
        : { ...strokeOf(pen, line), shape: 'stroke', size: (KEY * em) ** 2 }),
      text: labels[i],
    }),
  );
  const channels = ['shape', 'size', 'fill', 'stroke', 'strokeWidth', 'strokeDash'];
  const scales = [...channels, 'text'].map((name) => ({
    name,
    type: 'ordinal',
    domain: [...keys.keys()],
    range: keys.map((key) => key[name] ?? (name === 'fill' ? 'none' : [1, 0])),
  }));
  const legend = {
    ...Object.fromEntries(channels.map((name) => [name, name])),
    type: 'symbol',
    direction: 'horizontal',
    columns: Math.ceil(pens.size / Math.ceil(pens.size / most)),
    labelLimit: Math.max(room - (KEY + 1) * em, em),
    encode: { labels: { update: { text: { scale: 'text', field: 'value' } } } },
  };
  return [groupOf({}, { scales, legends: [legend] })];
}
