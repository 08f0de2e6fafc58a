/** What a figure is made of: panels, the layers in each, and the choices of its style. Lengths are in points. */
import type { ColourMap } from './colours.js';
import type { Interval, Scale } from './scale.js';
import type { Section } from './section.js';

export interface Pen {
  readonly colour: string;
  /** In units of the usual line. */
  readonly weight: number;
  /** The lengths of strokes and gaps, in the same units. */
  readonly dash?: readonly number[];
  /** Draws this symbol at each point, and no line. */
  readonly symbol?: string;
  readonly isFilled?: boolean;
}

export interface Layer extends Section {
  readonly pen: Pen;
  /** Its entry in the legend. */
  readonly label?: string;
}

export interface Panel {
  /** What its values are. Panels of one name share their range. */
  readonly name: string;
  readonly title?: string;
  /** From the back to the front. Of a plane, only the first has colours. */
  readonly layers: readonly Layer[];
}

/** What a figure shows. An animation has a picture for each moment. */
export interface Picture {
  readonly panels: readonly Panel[];
  /** Where and when the panels were taken. */
  readonly notes: readonly string[];
}

/** The members have the names of the flags of `shockline plot`. */
export interface Style {
  /** Draws runs as symbols. */
  readonly points?: boolean;
  readonly onePanel?: boolean;
  readonly colours?: ColourMap;
  readonly contours?: number;
  readonly levels?: readonly number[];
  /** False leaves the colours out of a plane. */
  readonly fill?: boolean;
  readonly range?: Interval;
  /** For each axis, the part to show. */
  readonly window?: readonly (Interval | undefined)[];
  /** Of the values, of the first axis, and of a plane's second axis. */
  readonly log?: boolean;
  readonly logX?: boolean;
  readonly logY?: boolean;
  readonly title?: string;
  readonly xLabel?: string;
  /** One for a plane's second axis, or for curves, one for each variable. */
  readonly yLabel?: readonly string[];
  readonly barLabel?: readonly string[];
  /** A frame's width over its height. With `free`, a plane fills its room as curves do. */
  readonly aspect?: number | 'free';
  readonly columns?: number;
  readonly size?: readonly [width: number, height?: number];
  readonly fontSize?: number;
  readonly dpi?: number;
}

export const isLogarithmic = ({ logX, logY }: Style, axis: number): boolean | undefined => [logX, logY][axis];

/** The room within a panel's axes. */
export interface Viewport {
  readonly width: number;
  readonly height: number;
  readonly across: Scale;
  readonly up: Scale;
  /** The width of the usual line. */
  readonly line: number;
  readonly pixelsPerPoint: number;
}

export const isPlane = ({ layers }: Panel): boolean => layers[0].axes.length > 1;

export const layersNamed = (panels: readonly Panel[], name: string): Layer[] =>
  panels.flatMap((panel) => (panel.name === name ? panel.layers : []));

/** The darker colours of Okabe and Ito's set, and two more. With five dashes, 35 pens differ. */
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#aa4499', '#c98a00', '#332288', '#666666'];
const DASHES = [undefined, [5, 2], [1, 1.6], [7, 2, 1, 2], [2.5, 2.5]];
const SYMBOLS = ['circle', 'square', 'triangle-up', 'diamond', 'triangle-down'];
const MOST_SYMBOLS = 150;

export const BLACK_PEN: Pen = { colour: 'black', weight: 0.6 };

/** Pens differ in more than colour, so that they can be told apart in grey. `skipped` dashes are taken already. */
export const linePen = (i: number, skipped: number = 0): Pen => ({
  colour: COLOURS[i % COLOURS.length],
  weight: 1,
  dash: DASHES[skipped + (i % (DASHES.length - skipped))],
});

export const pointPen = (i: number): Pen => ({
  colour: COLOURS[i % COLOURS.length],
  weight: 0.6,
  symbol: SYMBOLS[i % SYMBOLS.length],
  isFilled: true,
});

export const RING: Pen = { colour: 'black', weight: 1, symbol: 'circle' };

/** Open symbols, or a black dashed line for a curve with so many points that they would run together. */
export function referencePen(i: number, { axes: [{ x }] }: Section): Pen {
  const isCurve = x.length > MOST_SYMBOLS && x.every((at, k) => k === 0 || at >= x[k - 1]);
  const dash = DASHES[DASHES.length - 1 - (i % (DASHES.length - 1))];
  return isCurve ? { ...BLACK_PEN, dash } : { ...RING, symbol: SYMBOLS[i % SYMBOLS.length] };
}
