/** Tells what a figure leaves out, since a reader could not see that. */

import type { Notify } from '../errors.js';
import { ShocklineError } from '../errors.js';
import { levelsOf } from './levels.js';
import { distinct } from './overlay.js';
import type { Picture } from './panel.js';
import { isLogarithmic, isPlane, type Layer, layersNamed, type Panel, type Style } from './panel.js';
import { scaleOf, shownOf, valueBounds, valueIntervalOf } from './ranges.js';
import { type Interval, intervalOf, rounded } from './scale.js';

const spanText = (range: Interval): string => `from ${rounded(range[0])} to ${rounded(range[1])}`;
const overlaps = (a: Interval, b: Interval): boolean => a[0] <= b[1] && b[0] <= a[1];

function countOf(lists: readonly Float64Array[], holds: (value: number) => boolean): number {
  return lists.reduce((sum, values) => values.reduce((count, value) => count + Number(holds(value)), sum), 0);
}

function checkAxes(panels: readonly Panel[], style: Style, warn: Notify): void {
  const layers = panels.flatMap((panel) => panel.layers);
  for (const [a, { name }] of layers[0].axes.entries()) {
    const [part, places] = [style.window?.[a], layers.map(({ axes }) => axes[a].x)];
    if (part && !overlaps(part, scaleOf(layers, a, {}).range))
      throw new ShocklineError(
        `--window ${name}=${part} shows nothing, since ${name} runs ${spanText(intervalOf(places))}.`,
      );
    if (!isLogarithmic(style, a) || part) continue;
    if (countOf(places, (at) => at > 0) === 0)
      throw new ShocklineError(`${name} is nowhere positive, so its axis cannot be logarithmic.`);
    if (countOf(places, (at) => at <= 0) > 0)
      warn(`the logarithmic axis leaves out the points where ${name} is not positive.`);
  }
}

function checkValues(name: string, layers: readonly Layer[], style: Style, warn: Notify): void {
  const shown = layers.map((layer) => shownOf(layer, layer.values, style));
  const zeroInBody = layers.map(({ values, wall }) =>
    wall ? values.map((value, i) => (wall[i] <= 0 ? 0 : value)) : values,
  );
  const ofFluid = layers.map((layer, i) => shownOf(layer, zeroInBody[i], style));
  const broken = countOf(ofFluid, (value) => !Number.isFinite(value));
  const [finite, positive] = [countOf(shown, Number.isFinite), countOf(shown, (value) => value > 0)];
  if (finite === 0 && broken === 0)
    throw new ShocklineError(`${name} has no values there: all that would be drawn lies in the body.`);
  if (broken > 0)
    warn(`${name} is not finite at ${broken} of ${broken + finite} points, which are left blank.`);
  if (!style.log || positive >= finite) return;
  const isPainted = style.range && layers[0].axes.length > 1;
  const fate = isPainted ? 'count as below the range' : 'a logarithmic scale leaves blank';
  const span = `It runs ${spanText(intervalOf(shown))}.`;
  if (positive === 0)
    throw new ShocklineError(`${name} is nowhere positive, so a logarithmic scale cannot show it. ${span}`);
  warn(`${name} is zero or negative at ${finite - positive} of ${finite} points, which ${fate}. ${span}`);
}

/** Refuses a figure that would be empty. */
export function checkOmissions(pictures: readonly Picture[], style: Style, warn: Notify): void {
  const panels = pictures.flatMap((picture) => picture.panels);
  checkAxes(panels, style, warn);
  for (const name of distinct(panels.map((panel) => panel.name))) {
    const layers = layersNamed(panels, name);
    checkValues(name, layers, style, warn);
    const [range, bounds] = [valueIntervalOf(layers, style), valueBounds(layers, style)];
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
