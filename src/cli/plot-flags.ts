/** The flags of `shockline plot`, and the parsers of their values. */
import { type Command, InvalidArgumentError } from 'commander';
import { parseNumber } from '../input/options.js';
import { count, cut, names, numberArgument, numbers, positive, range, ranges, whole } from './arguments.js';
import { choice } from './flags.js';

const wholes = (text: string): number[] => text.split(',').map(whole);
const repeated = (text: string, earlier: string[] = []): string[] => [...earlier, text];

/** Texts with commas between. `\,` is a comma within a text. */
export function labels(text: string, earlier: string[] = []): string[] {
  const texts = text.split(/(?<!\\),/).map((label) => label.replaceAll('\\,', ',').trim());
  if (texts.includes('')) throw new InvalidArgumentError('A label is empty.');
  return [...earlier, ...texts];
}

function contourCount(text: string): number {
  if (text.includes(','))
    throw new InvalidArgumentError('Write how many. For a list of values, use --levels.');
  return numberArgument({ whole: true, least: 1, most: 200 })(text);
}

const levels = (text: string): number[] => [...new Set(numbers(text))].sort((a, b) => a - b);

export function line(text: string): [number[], number[]] {
  const [from, to, ...rest] = text.includes(':') ? text.split(':').map(numbers) : [];
  if (!to || from.length !== to.length || rest.length > 0)
    throw new InvalidArgumentError('Write it as two points, such as 0,0:1,0.5.');
  if (from.join() === to.join()) throw new InvalidArgumentError('The two points must differ.');
  return [from, to];
}

function aspect(text: string): number | 'free' {
  if (text === 'free') return text;
  if (parseNumber(text) >= 0.01 && parseNumber(text) <= 100) return parseNumber(text);
  throw new InvalidArgumentError('Write the width over the height, from 0.01 to 100, or the word free.');
}

const POINTS_IN: Readonly<Record<string, number>> = { mm: 72 / 25.4, cm: 72 / 2.54, in: 72, pt: 1 };

/** A width, and perhaps a height, in points. */
export function paperSize(text: string): number[] {
  const [, width, own, height, unit] =
    /^([\d.]+)(?:(mm|cm|in|pt)?[x×]([\d.]+))?(mm|cm|in|pt)$/.exec(text) ?? [];
  if (!unit) throw new InvalidArgumentError('Write it in mm, cm, in or pt, as 85mm or 6x4in.');
  return [positive(width) * POINTS_IN[own ?? unit], ...(height ? [positive(height) * POINTS_IN[unit]] : [])];
}

export function addPlotCommand(program: Command): void {
  program
    .command('plot')
    .description('draw solutions or histories, compare runs, or animate them')
    .argument('[results...]', "folders of results, cases' modules, or single solutions (default: .)")
    .optionsGroup('What to draw:')
    .option(
      '-v, --variable <names>',
      'such as density, pressure, mach or schlieren, with commas between',
      names,
    )
    .option('--time <times>', 'the solutions at these times (default: the last)', numbers)
    .option('--frame <numbers>', 'the solutions with these numbers, from 0', wholes)
    .option(
      '--slice <axis=value>',
      'cut an axis at the grid point nearest to a coordinate; may be repeated',
      cut,
    )
    .option('--line <from:to>', 'a curve between two points, as in 0,0:1,0.5, interpolated', line)
    .option('--history', 'columns of history.csv and probes.csv, in place of a solution')
    .option('--against <column>', "a history's horizontal axis (default: time)")
    .option('--exact', "add the case's exact solution")
    .option('--case <path>', 'the case for --exact (default: NAME.ts for NAME.out)')
    .option('--reference <file>', 'add a table of data to curves; may be repeated', repeated)
    .option('--reference-columns <names>', "the table's columns: the axis, then each variable", names)
    .optionsGroup('Curves and planes:')
    .option('--points', 'draw runs as symbols, without lines')
    .option('--one-panel', 'draw all variables in one panel')
    .addOption(
      choice('--colours <name>', 'the colour map', ['viridis', 'inferno', 'turbo', 'blue-red', 'grey']),
    )
    .option('--contours <n>', 'so many contours, evenly spaced', contourCount)
    .option('--levels <values>', 'contours at these values', levels)
    .option('--no-fill', 'draw the contours without colours')
    .optionsGroup('Scales:')
    .option('--range <low,high>', 'the range of the values', range)
    .option('--window <axis=low,high>', 'zoom to this part of an axis; may be repeated', ranges)
    .option('--log', 'a logarithmic scale of the values')
    .option('--log-x', 'a logarithmic horizontal axis')
    .option('--log-y', 'a logarithmic vertical axis')
    .optionsGroup('Text:')
    .option('--labels <names>', 'of the runs and then the tables, with commas between', labels)
    .option('--title <text>', 'in place of the place and the time; "" for none')
    .option('--x-label <text>', 'of the horizontal axis')
    .option('--y-label <text>', 'of the vertical axis; for curves, once for each variable', repeated)
    .option('--bar-label <text>', 'of the colour bar, once for each variable', repeated)
    .optionsGroup('The file:')
    .option('-o, --out <file>', 'a name that ends in .png, .svg or .gif (default: beside the results)')
    .option(
      '--size <size>',
      'the width on paper, or width and height: 85mm, 6x4in (default: up to 160mm)',
      paperSize,
    )
    .option('--dpi <n>', 'pixels an inch (default: 150 for PNG)', numberArgument({ least: 30, most: 2400 }))
    .option(
      '--font-size <points>',
      'the size of the text (default: 9)',
      numberArgument({ least: 3, most: 72 }),
    )
    .option(
      '--aspect <ratio>',
      "a frame's width over its height, or free (default: a plane's true shape)",
      aspect,
    )
    .option('--columns <n>', 'how many panels stand in a row', count)
    .option('--animate', 'make a GIF of all solutions')
    .option('--fps <n>', 'frames a second (default: 8)', numberArgument({ above: 0, most: 50 }))
    .action(async (paths, flags) => (await import('./commands/plot.js')).plotCommand(paths, flags));
}
