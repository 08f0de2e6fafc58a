/** What the flags of `shockline plot` mean for a figure, and to which kinds of plot each applies. */
import { quote, ShocklineError } from '../../../errors.js';
import type { LineEnds } from '../../../plot/line-cut.js';
import { distinct } from '../../../plot/overlay.js';
import { isPlane, type Panel, type Style } from '../../../plot/panel.js';
import type { Interval } from '../../../plot/scale.js';
import type { Slice } from '../../../plot/section.js';

export interface PlotFlags extends Omit<Style, 'window'> {
  readonly variable?: readonly string[];
  readonly slice?: Slice;
  readonly line?: LineEnds;
  readonly time?: readonly number[];
  readonly frame?: readonly number[];
  readonly history?: boolean;
  readonly against?: string;
  readonly exact?: boolean;
  readonly case?: string;
  readonly reference?: readonly string[];
  readonly referenceColumns?: readonly string[];

  readonly window?: Readonly<Record<string, Interval>>;
  readonly labels?: readonly string[];
  readonly animate?: boolean;
  readonly fps?: number;
  readonly out?: string;
}

type Flag = keyof PlotFlags;

const flagOf = (key: Flag): string =>
  key === 'fill' ? '--no-fill' : `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

/** Refuses the first of some flags that was given. */
export function refuseFlags(flags: PlotFlags, keys: readonly Flag[], reason: string): void {
  const given = keys.find((key) => (key === 'fill' ? flags.fill === false : flags[key] !== undefined));
  if (given) throw new ShocklineError(`${flagOf(given)} ${reason}`);
}

/** What can be refused before anything is read. */
export function checkFlags(flags: PlotFlags, isAnimation: boolean): void {
  const [ofSolutions, hasContours] = [
    ['slice', 'line', 'time', 'frame', 'exact', 'animate'] as const,
    flags.contours || flags.levels,
  ];
  if (flags.history) refuseFlags(flags, ofSolutions, 'is for solutions, and does not go with --history.');
  else refuseFlags(flags, ['against'], 'goes only with --history.');
  if (flags.history && isAnimation)
    throw new ShocklineError(`${flags.out}: a history is one picture. The name must end in .png or .svg.`);
  if (isAnimation)
    refuseFlags(flags, ['time', 'frame'], 'does not go with an animation, which shows all solutions.');
  else refuseFlags(flags, ['fps'], 'goes only with --animate.');
  if (flags.time) refuseFlags(flags, ['frame'], 'and --time both choose the solutions. Give one of them.');
  if (flags.levels)
    refuseFlags(flags, ['contours'], 'and --levels both choose the contours. Give one of them.');
  if (!flags.exact) refuseFlags(flags, ['case'], 'goes only with --exact.');
  if (!flags.reference) refuseFlags(flags, ['referenceColumns'], 'goes only with --reference.');
  if (!hasContours) refuseFlags(flags, ['fill'], 'leaves only contours, so it needs --contours or --levels.');
  if (flags.fill === false)
    refuseFlags(flags, ['colours', 'barLabel'], 'does not go with --no-fill, which draws no colours.');
  if (flags.fill === false && flags.levels)
    refuseFlags(flags, ['range', 'log'], 'changes nothing beside --levels and --no-fill.');
}

export function checkKind(flags: PlotFlags, isOfPlane: boolean): void {
  if (isOfPlane)
    refuseFlags(
      flags,
      ['reference', 'points', 'onePanel'],
      'is for curves, but this is a plane. Cut a curve from it with --slice or --line.',
    );
  else
    refuseFlags(
      flags,
      ['colours', 'contours', 'levels', 'fill', 'barLabel'],
      'is for planes, but this plot has curves.',
    );
}

/** `nameOf` gives an axis's own name for another that it has. */
export function styleOf(flags: PlotFlags, panels: readonly Panel[], nameOf: (name: string) => string): Style {
  const axes = panels[0].layers[0].axes.map(({ name }) => name);
  const window: Interval[] = [];
  for (const [name, range] of Object.entries(flags.window ?? {})) {
    const axis = axes.indexOf(axes.includes(name) ? name : nameOf(name));
    const remedy = `Choose from: ${axes.join(', ')}. For the values, use --range.`;
    if (axis < 0) throw new ShocklineError(`--window: no axis ${quote(name)} is drawn. ${remedy}`);
    window[axis] = range;
  }
  const isOfPlane = isPlane(panels[0]);
  const log = flags.log || (flags.logY && !isOfPlane);
  const notPositive = 'must be positive on a logarithmic scale.';
  if (log && flags.range && flags.range[0] <= 0) refuseFlags(flags, ['range'], notPositive);
  if (log && flags.levels?.some((level) => level <= 0)) refuseFlags(flags, ['levels'], notPositive);
  if (window.some(([low], axis) => [flags.logX, flags.logY][axis] && low <= 0))
    refuseFlags(flags, ['window'], notPositive);
  if (isOfPlane && flags.yLabel?.length !== 1)
    refuseFlags(
      flags,
      ['yLabel'],
      'names the one vertical axis of a plane. For the values, use --bar-label.',
    );
  const [names, key] = [distinct(panels.map(({ name }) => name)), isOfPlane ? 'barLabel' : 'yLabel'] as const;
  if (flags[key]?.length !== names.length)
    refuseFlags(flags, [key], `must be given once for each of: ${names.join(', ')}.`);
  return { ...flags, window, log };
}
