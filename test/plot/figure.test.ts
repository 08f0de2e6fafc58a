import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { times } from '../../src/arrays.js';
import { png, svg } from '../../src/node/pictures.js';
import { figureOf } from '../../src/plot/figure.js';
import { lineSection } from '../../src/plot/line-cut.js';
import { ticksOf } from '../../src/plot/scale.js';
import { sectionOf } from '../../src/plot/section.js';
import { inOneSize } from '../../src/plot/svg.js';
import {
  centres,
  frameIn,
  imageIn,
  linesIn,
  solutionOf,
  stretched,
  textsIn,
  valuesOn,
} from '../support/figures.js';

const drawn = (data, style = {}) => svg(figureOf([sectionOf(data, 'u')], style));
const GRID = [stretched(160), stretched(120)];
const NEAR = [-1, 1];
const ZOOM = { window: [NEAR, NEAR], dpi: 72 };
const missOf = (points, radius) => Math.max(...points.map(([x, y]) => Math.abs(Math.hypot(x, y) - radius)));

test('on a stretched grid, the contours of the radius are circles', async () => {
  const picture = await drawn(solutionOf(GRID, Math.hypot), { ...ZOOM, levels: [0.1, 0.8] });
  const [small, large] = linesIn(picture, 'contour', NEAR, NEAR);
  expect([small.length, large.length]).toEqual([1, 1]);
  expect(missOf(small[0], 0.1)).toBeLessThan(5e-4);
  expect(missOf(large[0], 0.8)).toBeLessThan(2e-3);
});

test('on a stretched grid, colours lie where their cells do', async () => {
  const data = solutionOf(GRID, (x, y) => Number(x > 0.2 && y > -0.5));
  const { at } = imageIn(await drawn(data, { ...ZOOM, colours: 'grey' }));
  const greyAt = (x, y) => at((x + 1) / 2, (y + 1) / 2)[0];
  expect([greyAt(0.18, 0), greyAt(0.22, 0), greyAt(0.5, -0.53), greyAt(0.5, -0.47)]).toEqual([
    0, 255, 0, 255,
  ]);
});

test('a contour ends at the edge of the grid, and does not run along it', async () => {
  const data = solutionOf([centres(8, 0, 1), centres(8, 0, 1)], (x, y) => x + y);
  const [lines] = linesIn(await drawn(data, { levels: [0.7], dpi: 30 }), 'contour', [0, 1], [0, 1]);
  expect(Math.max(...lines.flat().map(([x, y]) => Math.abs(x + y - 0.7)))).toBeLessThan(1e-4);
});

test('a body has the outline of its wall, and colours right up to it', async () => {
  const grid = [centres(24, -1, 1), centres(24, -1, 1)];
  const wall_distance = valuesOn(grid, (x, y) => Math.hypot(x, y) - 0.5);
  const iblank = wall_distance.map((distance) => Number(distance > 0));
  const data = solutionOf(grid, (x, y) => (Math.hypot(x, y) > 0.5 ? x : 1e9), { iblank });
  const [smooth, masked] = [
    await drawn({ ...data, fields: { wall_distance } }, ZOOM),
    await drawn(data, ZOOM),
  ];
  const [miss, maskedMiss] = [smooth, masked].map((picture) =>
    missOf(linesIn(picture, 'body', NEAR, NEAR).flat(2), 0.5),
  );
  expect(miss).toBeLessThan(0.003);
  expect(maskedMiss).toBeLessThan(1 / 24);
  const { at } = imageIn(smooth);
  const rim = times(360, (k) => at(0.5 + 0.25 * Math.cos(k), 0.5 + 0.25 * Math.sin(k)).join());
  expect(rim).not.toContain('255,255,255');
  expect(textsIn(smooth).join()).not.toContain('×');
});

test('a plane keeps its true shape unless it is told otherwise', async () => {
  const data = solutionOf([centres(40, 0, 20), centres(4, 0, 1)], (x) => x);
  for (const [style, shape] of [
    [{}, 20],
    [{ size: [300, 300] }, 20],
    [{ window: [[0, 2]] }, 2],
    [{ aspect: 3 }, 3],
  ]) {
    const [width, height] = frameIn(await drawn(data, { ...style, dpi: 30 }));
    expect(width / height).toBeCloseTo(shape, 5);
  }
});

test('a PNG has the size and the resolution that were asked for', async () => {
  const section = sectionOf(solutionOf([centres(5, 0, 1)], Math.sin), 'u');
  const figure = figureOf([section], { size: [3 * 72, 2 * 72], dpi: 127 });
  expect(decode(await png(figure), { checkCrc: true })).toMatchObject({
    width: 381,
    height: 254,
    resolution: { x: 5000, y: 5000, unit: 1 },
  });
  expect(await svg(figure)).toContain('width="216pt" height="144pt"');
});

test('a plane that is thinner than its labels can be animated', async () => {
  const section = sectionOf(
    solutionOf([centres(4, 0, 40), centres(2, 0, 1)], (x) => x),
    'u',
  );
  const frames = await inOneSize([0, 0.125].map((time) => figureOf([section], { time, dpi: 30 })));
  const [first, second] = [frameIn(await svg(frames[0])), frameIn(await svg(frames[1]))];
  expect([first[0] / first[1], second]).toEqual([expect.closeTo(40, 2), first]);
});

test('a long curve is thinned, and keeps a spike of one point', async () => {
  const x = centres(100_000, 0, 1);
  const data = solutionOf([x], (at) => (at === x[51_234] ? 1 : 0.1 * Math.sin(20 * at)));
  const [[line]] = linesIn(await drawn(data, { range: [-2, 2] }), 'curve', [0, 1], [-2, 2]);
  expect(line.length).toBeLessThan(10_000);
  expect(Math.max(...line.map(([, value]) => value))).toBeCloseTo(1, 3);
});

test('a curve that leaves the frame keeps its slope within it', async () => {
  const data = solutionOf([[0, 1]], (x) => 50 * x);
  const style = { range: [0, 1], window: [[0, 0.1]] };
  const [[line]] = linesIn(await drawn(data, style), 'curve', [0, 0.1], [0, 1]);
  expect(line[1][1] / line[1][0]).toBeCloseTo(50, 1);
});

test('on logarithmic axes a power is straight, and has a gap where it is not positive', async () => {
  const data = solutionOf([[1, 3, 10, 30, 100, 1000]], (x) => (x === 10 ? -1 : x * x));
  const style = { log: true, logX: true, window: [[1, 1e3]], range: [1, 1e6] };
  const picture = await drawn(data, style);
  const [lines] = linesIn(picture, 'curve', [0, 3], [0, 6]);
  expect(lines.map((line) => line.length)).toEqual([2, 3]);
  for (const [x, y] of lines.flat()) expect(y).toBeCloseTo(2 * x, 3);
  expect(textsIn(picture)).toEqual(expect.arrayContaining(['10⁰', '10³', '10⁶']));
});

test.each([
  [{ range: [0.99999, 1.00001] }, ['0.99999', '1.00000', '1.00001']],
  [{ range: [-1e-7, 1e-7] }, ['−1×10⁻⁷', '0', '1×10⁻⁷']],
  [{ range: [0.15, 3], log: true }, ['0.2', '0.5', '1', '2']],
  [{ range: [1e-13, 2], log: true }, ['10⁻¹²', '10⁻⁸', '10⁻⁴', '10⁰']],
])('the ticks of %j can be told apart', (scale, labels) => {
  expect(ticksOf(scale, 2).labels).toEqual(labels);
});

test('a cut is named by a round number, with the digits that its cell needs', () => {
  const cutOf = (z) =>
    sectionOf(
      solutionOf([[0, 1], [0, 1], z], () => 0),
      'u',
    ).cuts;
  expect(cutOf([-0.2, 6.939e-18, 0.2])).toEqual(['z = 0']);
  expect(cutOf([1e-20, 2e-20, 3e-20])).toEqual(['z = 2×10⁻²⁰']);
  expect(cutOf([1000.01, 1000.02, 1000.03])).toEqual(['z = 1000.02']);
});

test('axes are r and z under a symmetry, and x and v in phase space', () => {
  const on = (medium) =>
    solutionOf(
      [
        [1, 2],
        [3, 4],
      ],
      (r, z) => 10 * r + z,
      { medium },
    );
  const namesOf = ({ axes }) => axes.map(({ name }) => name);
  expect(namesOf(sectionOf(on({ family: 'vlasov' }), 'u'))).toEqual(['x', 'v']);
  for (const slice of [{ z: 4 }, { y: 4 }]) {
    const section = sectionOf(on({ symmetry: 'cylindrical' }), 'u', slice);
    expect([namesOf(section), section.cuts, [...section.values]]).toEqual([['r'], ['z = 4'], [14, 24]]);
  }
});

test('a line has a bilinear function exactly, on any grid', () => {
  const at = (x, y) => 1 + 2 * x - 3 * y + x * y;
  const { axes, values, cuts } = lineSection(solutionOf(GRID, at), 'u', {}, [
    [-3, -1],
    [3, 7],
  ]);
  expect([axes[0].name, axes[0].x[0], axes[0].x.at(-1), cuts]).toEqual([
    'distance',
    0,
    10,
    ['from (−3, −1) to (3, 7)'],
  ]);
  expect(values.length).toBeGreaterThan(150);
  for (const [i, s] of axes[0].x.entries()) expect(values[i]).toBeCloseTo(at(0.6 * s - 3, 0.8 * s - 1), 9);
});

test('a line extrapolates nothing, and takes nothing from within a body', () => {
  const grid = [centres(5, 0, 5), centres(2, 0, 2)];
  const data = solutionOf(grid, (x, y) => x + 10 * y, { iblank: valuesOn(grid, (x) => Number(x !== 2.5)) });
  const { axes, values, cuts } = lineSection(data, 'u', {}, [
    [5, 0],
    [0, 0],
  ]);
  expect([[...axes[0].x], [...values], cuts]).toEqual([
    grid[0],
    [5.5, 6.5, Number.NaN, 8.5, 9.5],
    ['y = 0.5'],
  ]);
});

test("a user's text stays text", async () => {
  const title = `</text><a href="x">'\\ {"signal": "1"}\u0007`;
  const picture = await drawn(solutionOf([[0, 1]], Math.sin), {
    title,
    xLabel: 'datum.value',
    yLabel: ['constructor'],
  });
  const shown = `&lt;/text&gt;&lt;a href="x"&gt;'\\ {"signal": "1"}`;
  expect(textsIn(picture)).toEqual(expect.arrayContaining([shown, 'datum.value', 'constructor']));
});
