/** Draws a figure as SVG. This is the only file that loads Vega. */
import * as vega from 'vega';
import { expressionInterpreter } from 'vega-interpreter';
import { ShocklineError } from '../errors.js';
import type { Figure } from './figure.js';
import { layoutOf, POINTS_PER_INCH } from './layout.js';
import { textWidth } from './text.js';

const MOST_PIXELS = 6e7;

/** Vega documents these, but has no types for them. */
interface Untyped {
  readonly textMetrics: { width(item: { fontSize: number }, text: unknown): number };
  resetSVGDefIds(): void;
}

interface Scene {
  readonly bounds: vega.Bounds;
  readonly items: readonly Scene[];
}

const { textMetrics, resetSVGDefIds } = vega as unknown as Untyped;

// Without a canvas, Vega would take all letters to be wide.
textMetrics.width = ({ fontSize }, text) => textWidth(`${text}`, fontSize);

async function viewOf(spec: vega.Spec): Promise<vega.View> {
  // The interpreter needs no `eval`, which the viewer's page forbids.
  const view = new vega.View(vega.parse(spec, {}, { ast: true }), {
    renderer: 'none',
    expr: expressionInterpreter,
  });
  // Vega would only log an error, and draw the rest.
  const errors: unknown[] = [];
  Object.assign(view, { error: (error: unknown) => errors.push(error) });
  await view.runAsync();
  if (errors.length > 0) throw errors[0];
  return view;
}

async function boundsIn(spec: vega.Spec): Promise<vega.Bounds[]> {
  const { root } = (await viewOf(spec)).scenegraph() as unknown as { root: Scene };
  return root.items[0].items.map(({ bounds }) => bounds);
}

/** The same figures with the size that the first would take by itself, so that an animation holds still. */
export async function inOneSize(figures: readonly Figure[]): Promise<Figure[]> {
  const [width, height] = (await layoutOf(figures[0], boundsIn)).size;
  return figures.map((figure) => ({ ...figure, size: [width, height] }));
}

/** Its size is in points, or for a screen or a renderer, in pixels. */
export async function svgOf(figure: Figure, unit: 'pt' | 'px' = 'pt'): Promise<string> {
  const { size, spec } = await layoutOf(figure, boundsIn);
  const pixels = size.map((length) => Math.round((length * figure.dpi) / POINTS_PER_INCH));
  if (pixels[0] * pixels[1] > MOST_PIXELS)
    throw new ShocklineError(
      `the figure would have ${pixels.join(' × ')} pixels, which is too many. Lower --dpi or --size.`,
    );
  const points = unit === 'pt' ? size : pixels.map((count) => (count * POINTS_PER_INCH) / figure.dpi);
  const [right, bottom] = points.map((length) => Number(length.toFixed(3)));
  const [width, height] = unit === 'pt' ? [`${right}pt`, `${bottom}pt`] : pixels;
  const view = await viewOf(spec());
  resetSVGDefIds();
  // Vega would describe each mark by its type, which tells a screen reader nothing.
  const svg = (await view.toSVG()).replace(/<(?:g|path) [^>]*>/g, (tag) =>
    tag.replace(/ (role|aria-\w+)="[^"]*"/g, ''),
  );
  return `${svg.replace(/width="[^>]*>/, `width="${width}" height="${height}" viewBox="0 0 ${right} ${bottom}"><rect width="100%" height="100%" fill="white"/>`)}\n`;
}
