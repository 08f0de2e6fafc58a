import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { exactEntries } from '../../src/cli/commands/plot/exact.js';
import { plotCommand } from '../../src/cli/commands/plot.js';
import { labels, line, paperSize } from '../../src/cli/plot-flags.js';
import { frameIn, linesIn, marksIn, textsIn } from '../support/figures.js';
import { contents, copyOf, preloading, shockline } from '../support/folders.js';
import { SLOW } from '../support/tags.js';

/** The solution grows at a rate, and stays in its place. */
const MODULE = `import { defineCase, wgsl } from 'shockline';
export default defineCase({ rate: 1 }, ({ rate }) => ({
  wgsl: wgsl\`fn source(cell: Cell) -> State { return State(\${rate}, 0.0); }\`, variables: ['u', 'w'],
  domain: [[0, 2], [0, 1]], cells: 8, solver: { hyp_space_scheme: '1', par_space_scheme: '2' },
  initial: (x, y) => [x * x + y, x - 1], exact: (t) => (x, y) => [x * x + y + rate * t, x - 1],
  end: 1, dt: 0.25, outputs: 2, probes: [[0.625, 0.375], [1.125, 0.375]],
}));`;

let folder: string;
const at = (name) => join(folder, name);

beforeAll(() => {
  folder = mkdtempSync(join(tmpdir(), 'shockline-test-'));
  writeFileSync(at('case.ts'), MODULE);
  for (const more of [
    [],
    ['--set', 'cells=16', '--out', 'fine.out'],
    ['--set', 'rate=3', '--out', 'fast.out'],
  ])
    expect(shockline(folder, ['run', 'case.ts', '--backend', 'cpu', '--threads', '1', ...more]).stderr).toBe(
      '',
    );
  writeFileSync(at('data.csv'), 'x,w,u\n0.5,0,2\n1.5,0,4\n');
  writeFileSync(at('upright.csv'), 'y,u\n0.5,2\n0.7,4\n');
  writeFileSync(at('bare.txt'), '0.5 7 2\n1.5 7 4\n');
}, 60_000);
afterAll(() => rmSync(folder, { recursive: true }));

/** Runs the command in this process, and gives its SVG and its warnings. */
async function plotted(names, flags) {
  const [out, errors] = [process.stdout, process.stderr].map((stream) =>
    vi.spyOn(stream, 'write').mockReturnValue(true),
  );
  onTestFinished(() => [out, errors].forEach((spy) => void spy.mockRestore()));
  await plotCommand(names.map(at), { fill: true, out: at('a.svg'), ...flags });
  return { svg: readFileSync(at('a.svg'), 'utf8'), warnings: errors.mock.calls.join('') };
}

const CUT = { line: line('0,0.375:2,0.375'), variable: ['u'] };

test('each run gets the exact solution of its own parameters and time, and equal ones share a curve', () => {
  const { stderr } = shockline(folder, [
    ...['plot', 'case.ts', 'fine.out', 'fast.out', '--labels', 'a,b\\, c,d', '--exact', '--case', 'case.ts'],
    ...['--line', '0,0.375:2,0.375', '-v', 'u', '--time', '0.5', '--range', '0,8', '-o', 'exact.svg'],
  ]);
  expect(stderr).toBe('');
  const svg = `${contents(folder, 'exact.svg')}`;
  expect(textsIn(svg).slice(0, 6)).toEqual([
    'y = 0.375, t = 0.5',
    'a',
    'b, c',
    'd',
    'exact, b, c',
    'exact, d',
  ]);
  const curves = linesIn(svg, 'curve', [0, 2], [0, 8]);
  expect(curves).toHaveLength(5);
  for (const [i, rate] of [1, 1, 3, 1, 3].entries()) {
    const misses = curves[i][0].map(([x, u]) => Math.abs(u - (x * x + 0.375 + rate * 0.5)));
    expect(Math.max(...misses)).toBeLessThan(1e-3);
  }
  const dashes = marksIn(svg, 'curve').map((path) => /dasharray="([^"]*)"/.exec(path)?.[1]);
  expect(new Set(dashes.slice(0, 4)).size).toBe(4);
  const colours = marksIn(svg, 'curve').map((path) => /stroke="([^"]*)"/.exec(path)[1]);
  expect(colours.slice(3)).toEqual(colours.slice(1, 3));
});

test('an animation keeps an exact solution in all frames if it differs in any', () => {
  const frame = (isShared) =>
    [false, isShared].map((own, i) => ({ label: `${i}`, sections: [{ name: 'u' }], isShared: own }));
  const sourcesOf = (...shared) =>
    exactEntries(shared.map(frame)).map((entries) => entries.map(({ source }) => source).join('; '));
  expect(sourcesOf(true, true)).toEqual(['exact', 'exact']);
  expect(sourcesOf(true, false, true)).toEqual(Array(3).fill('exact, 0; exact, 1'));
});

test("a HyPar folder's exact.inp is drawn at its end, and at no other time", SLOW, () => {
  const sod = copyOf('examples/sod');
  shockline(sod, ['run']);
  shockline(sod, ['plot', '--exact', '-v', 'pressure', '-o', 'a.svg']);
  expect(marksIn(`${contents(sod, 'a.svg')}`, 'curve')).toHaveLength(2);
  expect(shockline(sod, ['plot', '--exact', '--frame', '1']).stderr).toContain(
    'exact.inp holds only the end',
  );
});

test('a run does not load the plotting library', SLOW, () => {
  const hook = `export const resolve = (name, context, next) => { if (name === 'vega') throw new Error('vega is loaded'); return next(name, context); };`;
  const env = preloading(
    `require('node:module').register(${JSON.stringify(`data:text/javascript,${encodeURIComponent(hook)}`)});`,
  );
  const args = ['run', 'case.ts', '--backend', 'cpu', '--out', 'lean.out'];
  expect(shockline(folder, args, env).status).toBe(0);
  expect(shockline(folder, [...args, '--plot'], env).stderr).toContain('vega is loaded');
});

test.each([
  ['data.csv', undefined],
  ['bare.txt', ['1', '3']],
])('the points of %s lie at their values', async (name, referenceColumns) => {
  const { svg } = await plotted(['case.out'], {
    ...CUT,
    reference: [at(name)],
    referenceColumns,
    range: [0, 8],
  });
  const [width, height] = frameIn(svg);
  const [x, y] = /translate\((.*?),(.*?)\)/.exec(marksIn(svg, 'points')[0]).slice(1).map(Number);
  expect([(2 * x) / width, 8 * (1 - y / height)]).toEqual([expect.closeTo(0.5), expect.closeTo(2)]);
});

test("a history has a variable's curve for each probe and run", async () => {
  const { svg } = await plotted(['case.out', 'fast.out'], { history: true, variable: ['u'], range: [0, 5] });
  expect(textsIn(svg).slice(0, 2)).toEqual(['case, at 0.625 0.375', 'case, at 1.125 0.375']);
  const ends = linesIn(svg, 'curve', [0, 1], [0, 5]).map(([points]) => points.at(-1)[1]);
  expect(ends).toEqual([1.7656, 2.6406, 3.7656, 4.6406].map((value) => expect.closeTo(value)));
});

test('planes of one variable share their range and their bar', async () => {
  const { svg } = await plotted(['case.out', 'fast.out'], { dpi: 30, columns: 2 });
  expect([marksIn(svg, 'colours').length, marksIn(svg, 'bar').length]).toEqual([2, 1]);
  expect(textsIn(svg).slice(-8).join(' ')).toMatch(/2 .*6 .*u$/);
});

test('what differs between runs is in their labels', async () => {
  const { svg, warnings } = await plotted(['case.out/op_00001.bin', 'fine.out'], { slice: { y: 0.4 } });
  expect(textsIn(svg).slice(0, 2)).toEqual(['op_00001, y = 0.375, t = 0.5', 'fine, y = 0.4375, t = 1']);
  expect(warnings).toContain('are not at the same times');
});

test.each([
  [{ ...CUT, variable: ['w'], log: true }, 'w is zero or negative at 4 of 8 points'],
  [{ ...CUT, time: [0.6] }, 'the nearest is drawn, at t = 0.5'],
  [{ ...CUT, range: [50, 60] }, '--range holds no value of u'],
  [{ levels: [50], fill: false }, 'no contour meets u'],
])('%j gets a warning', async (flags, warning) => {
  expect((await plotted(['case.out'], flags)).warnings).toContain(warning);
});

test.each([
  [{ ...CUT, colours: 'grey' }, '--colours is for planes'],
  [{ ...CUT, contours: 3 }, '--contours is for planes'],
  [{ ...CUT, dpi: 300 }, '--dpi does not apply'],
  [{ reference: ['data.csv'] }, '--reference is for curves'],
  [{ history: true, slice: { y: 0.5 } }, '--slice is for solutions'],
  [{ history: true, variable: ['uu'] }, 'Did you mean "u"?'],
  [{ fps: 3 }, '--fps goes only with --animate'],
  [{ fill: false }, '--no-fill leaves only contours'],
  [{ labels: ['a', 'b'] }, '--labels has 2, but needs 1'],
  [{ time: [7] }, 'Its times run from 0 to 1'],
  [{ frame: [3] }, 'Its numbers run from 0 to 2'],
  [{ window: { x: [5, 6] } }, '--window x=5,6 shows nothing'],
  [{ ...CUT, window: { y: [0, 1] } }, 'no axis "y" is drawn'],
  [{ line: line('0,0:3,1') }, 'x = 3 is outside the grid'],
  [{ log: true, range: [0, 1] }, '--range must be positive'],
  [{ log: true, variable: ['w'], window: { x: [0, 0.9] } }, 'w is nowhere positive'],
  [{ size: [40] }, 'too small'],
  [{ ...CUT, reference: ['upright.csv'] }, 'begins with the column "y", but the curves run along x'],
  [{ ...CUT, reference: ['bare.txt'] }, 'has no column for u'],
])('%j is refused', async (flags, message) => {
  await expect(plotted(['case.out'], { ...flags, reference: flags.reference?.map(at) })).rejects.toThrow(
    message,
  );
});

test('sizes need a unit, and lines two points', () => {
  expect([paperSize('2x1.5in'), paperSize('25.4mm'), labels('a, b')]).toEqual([[144, 108], [72], ['a', 'b']]);
  for (const parse of [
    () => paperSize('800x600'),
    () => line('0,0,1,1'),
    () => line('1,1:1,1'),
    () => labels('a,,b'),
  ])
    expect(parse).toThrow();
});
