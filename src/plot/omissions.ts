/** Tells what a figure leaves out, since a reader could not see that. */

import type { Notify } from '../errors.js';
import { ShocklineError } from '../errors.js';
import { levelsOf } from './levels.js';
import { distinct } from './overlay.js';
import { isLogarithmic, isPlane, type Layer, layersNamed, type Panel, type Style } from './panel.js';
import { rangeOf, scaleOf, shownOf, valueBounds } from './ranges.js';
import { boundsOf, type Range, rounded } from './scale.js';

const spanText = (range: Range): string => `from ${rounded(range[0])} to ${rounded(range[1])}`;
const overlaps = (a: Range, b: Range): boolean => a[0] <= b[1] && b[0] <= a[1];

function countOf(lists: readonly Float64Array[], holds: (value: number) => boolean): number {
  return lists.reduce((sum, values) => values.reduce((count, value) => count + Number(holds(value)), sum), 0);
}

function checkAxes(layers: readonly Layer[], style: Style, warn: Notify): void {
  for (const [a, { name }] of layers[0].axes.entries()) {
    const { range } = scaleOf(layers, a, {});
    const part = style.window?.[a];
    if (part && !overlaps(part, range))
      throw new ShocklineError(
        `--window ${name}=${part} shows nothing, since ${name} runs ${spanText(boundsOf(layers.map(({ axes }) => axes[a].x)))}.`,
      );
    if (!isLogarithmic(style, a) || part) continue;
    const places = layers.map(({ axes }) => axes[a].x);
    if (countOf(places, (at) => at > 0) === 0)
      throw new ShocklineError(`${name} is nowhere positive, so its axis cannot be logarithmic.`);
    if (countOf(places, (at) => at <= 0) > 0)
      warn(`the logarithmic axis leaves out the points where ${name} is not positive.`);
  }
}

function checkValues(name: string, layers: readonly Layer[], style: Style, warn: Notify): void {
  const inFluid = ({ values, wall }: Layer): Float64Array =>
    wall ? values.map((value, i) => (wall[i] <= 0 ? Number.MIN_VALUE : value)) : values;
  const shown = layers.map((layer) => shownOf(layer, layer.values, style));
  const broken = countOf(
    layers.map((layer) => shownOf(layer, inFluid(layer), style)),
    (value) => !Number.isFinite(value),
  );
  const [finite, positive] = [Number.isFinite, (value: number) => value > 0].map((holds) =>
    countOf(shown, holds),
  );
  if (finite === 0 && broken === 0)
    throw new ShocklineError(`${name} has no values there: all that would be drawn lies in the body.`);
  if (broken > 0)
    warn(`${name} is not finite at ${broken} of ${broken + finite} points, which are left blank.`);
  if (!style.log || positive >= finite) return;
  const isPainted = style.range && layers[0].axes.length > 1;
  const fate = isPainted ? 'count as below the range' : 'a logarithmic scale leaves blank';
  const span = `It runs ${spanText(boundsOf(shown))}.`;
  if (positive === 0)
    throw new ShocklineError(`${name} is nowhere positive, so a logarithmic scale cannot show it. ${span}`);
  warn(`${name} is zero or negative at ${finite - positive} of ${finite} points, which ${fate}. ${span}`);
}

/** Refuses a figure that would be empty. `panels` has the panels of all its pictures. */
export function checkOmissions(panels: readonly Panel[], style: Style, warn: Notify): void {
  checkAxes(
    panels.flatMap(({ layers }) => layers),
    style,
    warn,
  );
  for (const name of distinct(panels.map((panel) => panel.name))) {
    const layers = layersNamed(panels, name);
    checkValues(name, layers, style, warn);
    const [range, bounds] = [rangeOf(layers, style), valueBounds(layers, style)];
    if (bounds[0] > bounds[1]) continue;
    const span = `${name}, which runs ${spanText(bounds)}.`;
    if (!overlaps(range, bounds)) warn(`--range holds no value of ${span}`);
    const levels = isPlane(panels[0]) ? levelsOf(style, { range, log: style.log }) : [];
    if (levels.length > 0 && !levels.some((level) => level > bounds[0] && level <= bounds[1]))
      warn(`no contour meets ${span}`);
    const unseen = layers.filter((layer) => layer.label && !Number.isFinite(valueBounds([layer], style)[0]));
    for (const label of distinct(unseen.map((layer) => layer.label)))
      warn(`"${label}" has no point of ${name} within the figure.`);
  }
}
