import { extentOf } from './axes.js';
import { isLogarithmic, type Layer, type Style } from './panel.js';
import { type Interval, intervalOf, type Scale, widened } from './scale.js';
import type { Section } from './section.js';

/** An overshoot past zero that is below this part of the range does not give the values two signs. */
const SLIGHT = 0.01;

/** The lower and the upper edge of a section's band, or just its values. */
export const bandEdgesOf = ({ values, spread }: Section): Float64Array[] =>
  spread ? [-1, 1].map((side) => values.map((value, i) => value + side * spread[i])) : [values];

/** An axis of some layers. It reaches as far as any of them, unless there is a window. */
export function scaleOf(layers: readonly Layer[], axis: number, style: Style): Scale {
  const log = isLogarithmic(style, axis);
  const ends = layers.flatMap(({ axes }) => {
    const { x, ends: own = extentOf(x) } = axes[axis];
    return [x, log ? own.slice(1) : own];
  });
  return { log, range: style.window?.[axis] ?? widened(intervalOf(ends, log), log) };
}

/** The values of a layer that lie in the window. A window between two points has both. */
export function shownOf({ axes }: Section, values: Float64Array, style: Style): Float64Array {
  if (!style.window?.some(Boolean) && !style.logX && !style.logY) return values;
  const [across, up] = axes.map(({ x }, axis) => {
    const [low, high] = style.window?.[axis] ?? [
      isLogarithmic(style, axis) ? Number.MIN_VALUE : -Infinity,
      Infinity,
    ];
    const isIn = Array.from(x, (at) => at >= low && at <= high);
    return isIn.includes(true)
      ? isIn
      : isIn.map((_, i) => (x[i] < low && x[i + 1] > high) || (x[i - 1] < low && x[i] > high));
  });
  return values.filter((_, i) => across[i % across.length] && (!up || up[Math.floor(i / across.length)]));
}

/** The least and the greatest of the values that some layers show. */
export function valueBounds(layers: readonly Layer[], style: Style): Interval {
  const lists = layers.flatMap((layer) =>
    [layer.values, ...(layer.spread ? bandEdgesOf(layer) : [])].map((values) =>
      shownOf(layer, values, style),
    ),
  );
  return intervalOf(lists, style.log);
}

/** The range of the colour bar or of the vertical axis that some layers share. */
export function valueIntervalOf(layers: readonly Layer[], style: Style): Interval {
  if (style.range) return style.range;
  const [low, high] = widened(valueBounds(layers, style), style.log);
  // Where values have both signs, a reader takes the white between blue and red for zero.
  const reach = Math.max(-low, high);
  const isCentred = style.colours === 'blue-red' && Math.min(-low, high) > SLIGHT * reach;
  return isCentred ? [-reach, reach] : [low, high];
}
