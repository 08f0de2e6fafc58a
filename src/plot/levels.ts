/** The values at which contours are drawn. */
import { times } from '../arrays.js';
import type { Style } from './panel.js';
import { fractionOf, numberText, type Scale, valueAt } from './scale.js';

/** A count of contours divides the range evenly. Only a range that the user gave has contours at its ends. */
export function levelsOf({ contours, levels: given = [], range }: Style, scale: Scale): readonly number[] {
  if (!contours) return given;
  const hasEnds = range && contours > 1;
  const levels = times(contours, (k) =>
    valueAt(scale, hasEnds ? k / (contours - 1) : (k + 1) / (contours + 1)),
  );
  const isZero = (level: number): boolean =>
    Math.abs(fractionOf(scale, level) - fractionOf(scale, 0)) < 1e-12;
  return levels.map((level) => (isZero(level) ? 0 : level));
}

/** Tells the reader which values the lines have. */
export function levelsText(levels: readonly number[], { contours, log }: Style): string {
  const spacing = Math.min(...levels.slice(1).map((level, i) => level - levels[i]));
  const texts = levels.map((level) => numberText(level, levels.length > 1 ? spacing : 0));
  if (!contours || levels.length < 3) return `contour${levels.length > 1 ? 's' : ''} at ${texts.join(', ')}`;
  return `${levels.length} contours from ${texts[0]} to ${texts.at(-1)}${log ? ' in equal ratios' : ''}`;
}
