/** `shockline plot`. */
import { extname, join } from 'node:path';
import { ShocklineError } from '../../errors.js';
import { writeAtomically } from '../../node/files.js';
import { gif, png } from '../../node/pictures.js';
import type { ColourMap } from '../../plot/colours.js';
import { type Figure, figureOf, rangeOf } from '../../plot/figure.js';
import type { Range } from '../../plot/frame.js';
import { type Slice, sectionsOf } from '../../plot/section.js';
import { print } from '../terminal/print.js';
import { type Stored, storedSolutions } from './stored.js';

export interface PlotFlags {
  readonly variable?: readonly string[];
  readonly slice?: Slice;
  readonly range?: Range;
  readonly colours?: ColourMap;
  readonly animate?: boolean;
  readonly fps: number;
  readonly out?: string;
}

/** The figure of each solution. All share their ranges, so that an animation holds still. */
function* figuresOf(solutions: readonly Stored[], flags: PlotFlags): Generator<Figure> {
  const frames = solutions.map((stored) => sectionsOf(stored.read(), flags.variable, flags.slice));
  const ranges = frames[0].map((_, i) => flags.range ?? rangeOf(frames.map((sections) => sections[i])));
  for (const [i, sections] of frames.entries())
    yield figureOf(sections, { ranges, colours: flags.colours, time: solutions[i].time });
}

export async function plotCommand(path: string, flags: PlotFlags): Promise<void> {
  const solutions = storedSolutions(path);
  const stem = flags.variable?.join('-').replace(/[^\w-]/g, '_') ?? 'plot';
  const out = flags.out ?? join(solutions[0].directory, `${stem}.${flags.animate ? 'gif' : 'png'}`);
  const last = (): Figure => [...figuresOf(solutions.slice(-1), flags)][0];
  const makers: Record<string, () => Promise<string | Uint8Array>> = {
    '.gif': () => gif(figuresOf(solutions, flags), flags.fps),
    ...(!flags.animate && { '.png': () => png(last()), '.svg': async () => last().svg }),
  };
  const make = makers[extname(out).toLowerCase()];
  if (!make) throw new ShocklineError(`${out}: the name must end in ${Object.keys(makers).join(' or ')}.`);
  writeAtomically(out, [await make()]);
  print(`Wrote ${out}`);
}
