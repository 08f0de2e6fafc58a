/** Gives the panels of a picture their scales, their labels and their order. layout.ts finds their sizes. */
import { cached, isSame } from '../arrays.js';
import type { Bar, Guide } from './guides.js';
import { levelsOf, levelsText } from './levels.js';
import { distinct } from './overlay.js';
import { isPlane, type Layer, layersNamed, linePen, type Panel, type Picture, type Style } from './panel.js';
import type { Painting } from './planes.js';
import { scaleOf, valueBounds, valueIntervalOf } from './ranges.js';
import { type Interval, numberText, valueAt } from './scale.js';
import type { Section } from './section.js';

/** A panel with all that lies around its frame. */
export interface Subplot {
  readonly layers: readonly Layer[];
  readonly title: string;
  readonly across: Guide;
  readonly up: Guide;
  /** Only a plane has these. */
  readonly painting?: Painting;
  readonly bar?: Bar;
}

export interface Figure extends Pick<Style, 'size'> {
  readonly title: string;
  readonly subplots: readonly Subplot[];
  readonly columns: number;
  /** A frame's width over its height, and whether the frame keeps it where the figure's height is given. */
  readonly aspect: number;
  readonly isRigid: boolean;
  readonly fontSize: number;
  readonly dpi: number;
}

/** The part of its range by which a curve stays clear of the frame. */
const CLEARANCE = 0.05;
/** Width over height: of one frame of curves, of each of several above one another, and of a plane without a shape. */
const ASPECTS = { single: 1.6, stacked: 2.9, shapeless: 1.25 };
/** A frame that is more drawn out has its colour bar below it, or is hardly more than a line. */
const [WIDEST_BESIDE_BAR, THINNEST] = [3.5, 80];

export const isTooThin = ({ aspect }: Figure): boolean => Math.max(aspect, 1 / aspect) > THINNEST;
export const hasBarBelow = ({ aspect }: Pick<Figure, 'aspect'>): boolean => aspect > WIDEST_BESIDE_BAR;

/** The panel has the axes of the layers `beside` it, and the range of all `panels` of its name. */
function subplotOf(
  panel: Panel,
  panels: readonly Panel[],
  beside: readonly Layer[],
  range: Interval,
  style: Style,
): Subplot {
  const { layers, name, title = '' } = panel;
  const names = distinct(panels.map((other) => other.name));
  const given = (isPlane(panel) ? style.barLabel : style.yLabel)?.[names.indexOf(name)];
  const label = given ?? (layers.some(({ spread }) => spread) ? `${name} ± σ` : name);
  const values = { range, log: style.log };
  const [across, up] = layers[0].axes.map((axis, a) => ({
    scale: scaleOf(beside, a, style),
    label: [style.xLabel, style.yLabel?.[0]][a] ?? axis.name,
  }));
  if (!up) {
    const clear = style.range ?? ([valueAt(values, -CLEARANCE), valueAt(values, 1 + CLEARANCE)] as const);
    return { layers, title, across, up: { scale: { ...values, range: clear }, label } };
  }
  const levels = levelsOf(style, values);
  const map =
    style.fill === false ? undefined : (style.colours ?? (name === 'schlieren' ? 'grey' : 'viridis'));
  // A title of the user's own stands for the words on the contours too, which then belong in the caption.
  const isTold = style.title === undefined && levels.length > 0;
  const words = [title, !map && (isTold || names.length > 1) && label, isTold && levelsText(levels, style)];
  const [low, high] = valueBounds(layersNamed(panels, name), { ...style, log: style.log && !style.range });
  return {
    layers,
    title: words.filter(Boolean).join(', '),
    across,
    up,
    painting: { values, levels, map, isChosen: Boolean(style.range) },
    bar: map && { scale: values, label, map, isPassed: [low < range[0], high > range[1]] },
  };
}

/** The shape that the style or the axes demand, if any. */
function rigidAspect({ layers, painting, across, up }: Subplot, { aspect }: Style): number | undefined {
  if (typeof aspect === 'number') return aspect;
  if (!painting || aspect === 'free' || layers[0].isShapeless || across.scale.log || up.scale.log)
    return undefined;
  const [width, height] = [across, up].map(({ scale }) => scale.range[1] - scale.range[0]);
  return width / height;
}

/** Leaves out each label and colour bar that a neighbour's can stand for. */
function withoutRepeats(subplots: readonly Subplot[], columns: number, isBelow: boolean): Subplot[] {
  const areAlike = (key: 'up' | 'bar', count: number): boolean =>
    subplots.every((subplot, i) => isSame(subplot[key], subplots[i - (i % count)][key]));
  const perBar = isBelow ? subplots.length : columns;
  const [sharesLabel, sharesBar] = [areAlike('up', columns), areAlike('bar', perBar)];
  return subplots.map((subplot, i) => {
    const bar = !sharesBar || (i + 1) % perBar === 0 || i + 1 === subplots.length ? subplot.bar : undefined;
    const isLowest = i + columns >= subplots.length || (isBelow && bar);
    return {
      ...subplot,
      bar,
      across: isLowest ? subplot.across : { ...subplot.across, label: '' },
      up: sharesLabel && i % columns > 0 ? { ...subplot.up, label: '' } : subplot.up,
    };
  });
}

function arranged(subplots: readonly Subplot[], title: string, style: Style): Figure {
  const { size, fontSize = 9, dpi = 150 } = style;
  const [{ painting, bar }, rigid] = [subplots[0], rigidAspect(subplots[0], style)];
  // Planes that are not wide stand two in a row. If they share a bar, they have more room.
  const fitsTwice = painting && (rigid ?? ASPECTS.shapeless) < (isSame(bar, subplots[1]?.bar) ? 2 : 1.3);
  const columns = Math.min(style.columns ?? (fitsTwice ? 2 : 1), subplots.length);
  const aspect =
    rigid ?? ASPECTS[painting ? 'shapeless' : columns === 1 && subplots[1] ? 'stacked' : 'single'];
  const kept = withoutRepeats(subplots, columns, hasBarBelow({ aspect }));
  return { title, subplots: kept, columns, aspect, isRigid: rigid !== undefined, size, fontSize, dpi };
}

/** The panels of a picture share their axes. Panels of one name share their range in all pictures, so that an animation holds still. */
export function figuresOf(pictures: readonly Picture[], style: Style = {}): Figure[] {
  const [all, ranges] = [pictures.flatMap(({ panels }) => panels), new Map<string, Interval>()];
  return pictures.map(({ panels, notes }) => {
    const layers = panels.flatMap((panel) => panel.layers);
    const subplots = panels.map((panel) => {
      const range = cached(ranges, panel.name, () => valueIntervalOf(layersNamed(all, panel.name), style));
      return subplotOf(panel, panels, layers, range, style);
    });
    const time = style.title && pictures.length > 1 ? notes.slice(-1) : [];
    return arranged(subplots, (style.title === undefined ? notes : [style.title, ...time]).join(', '), style);
  });
}

/** Each panel has axes of its own. No flag can stretch these panels, so a plane too thin to be seen fills its room. */
export function figureApart({ panels, notes }: Picture, style: Style = {}): Figure {
  const subplots = panels.map((panel) =>
    subplotOf(panel, panels, panel.layers, valueIntervalOf(layersNamed(panels, panel.name), style), style),
  );
  const figure = arranged(subplots, style.title ?? notes.join(', '), style);
  return isTooThin(figure) ? arranged(subplots, figure.title, { ...style, aspect: 'free' }) : figure;
}

/** A panel for each section. */
export function figureOf(
  sections: readonly Section[],
  { time, ...style }: Style & { readonly time?: number } = {},
): Figure {
  const pen = linePen(0);
  const panels = sections.map((section) => ({ name: section.name, layers: [{ ...section, pen }] }));
  const when = time === undefined ? [] : [`t = ${numberText(time)}`];
  return figureApart({ panels, notes: [...sections[0].cuts, ...when] }, style);
}
