/** `shockline plot`. */
import { extname, join } from 'node:path';
import { ShocklineError } from '../../errors.js';
import { writeAtomically } from '../../node/files.js';
import { gif, png, svg } from '../../node/pictures.js';
import { figuresOf, isTooThin } from '../../plot/figure.js';
import { checkOmissions } from '../../plot/omissions.js';
import { overlayOf } from '../../plot/overlay.js';
import { isPlane } from '../../plot/panel.js';
import { print, warn } from '../terminal/print.js';
import { historySubject } from './plot/history.js';
import { checkFlags, type PlotFlags, refuseFlags, styleOf } from './plot/options.js';
import { solutionSubject } from './plot/solutions.js';
import { labelled, referenceEntries } from './plot/subject.js';

/** In an SVG, only the colours of a plane have a resolution. */
const USUAL_DPI: Readonly<Record<string, number>> = { '.png': 150, '.svg': 300, '.gif': 120 };

export async function plotCommand(given: readonly string[], flags: PlotFlags): Promise<void> {
  const paths = given.length > 0 ? given : ['.'];
  const extensions = flags.animate ? ['.gif'] : Object.keys(USUAL_DPI);
  const extension = flags.out === undefined ? extensions[0] : extname(flags.out).toLowerCase();
  if (!extensions.includes(extension))
    throw new ShocklineError(`${flags.out}: the name must end in ${extensions.join(' or ')}.`);
  const isAnimation = extension === '.gif';
  checkFlags(flags, isAnimation);

  const sources = labelled(paths, flags);
  const runs = sources.slice(0, paths.length);
  const subject = flags.history
    ? historySubject(runs, flags)
    : await solutionSubject(runs, flags, isAnimation);
  const references = referenceEntries(sources.slice(paths.length), subject, flags);
  const { points, onePanel, fill } = flags;
  const pictures = subject.frames.map((entries) =>
    overlayOf([...entries, ...references], { points, onePanel, fill }),
  );

  const [{ panels }] = pictures;
  if (extension === '.svg' && !(isPlane(panels[0]) && flags.fill))
    refuseFlags(flags, ['dpi'], 'does not apply to an SVG of lines alone, which has no pixels.');
  const style = styleOf({ dpi: USUAL_DPI[extension], ...flags }, panels, subject.axisNamed);
  checkOmissions(pictures, style, warn);
  const figures = figuresOf(pictures, style);
  if (isTooThin(figures[0]))
    warn(
      'in its true shape, the plane is too thin to be seen well. Stretch it with --aspect 4, or zoom in with --window.',
    );

  const stem = flags.variable?.join('-').replace(/[^\w-]/g, '_') ?? (flags.history ? 'history' : 'plot');
  const out = flags.out ?? join(paths.length > 1 ? '.' : subject.directory, stem + extension);
  const bytes = isAnimation ? gif(figures, flags.fps ?? 8) : (extension === '.svg' ? svg : png)(figures[0]);
  writeAtomically(out, [await bytes]);
  print(`Wrote ${out}`);
}
