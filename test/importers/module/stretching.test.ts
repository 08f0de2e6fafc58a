import { expect, test } from 'vitest';
import { clustered, defineCase, run } from '../../../src/index.js';
import { ADR, CPU, observedOrder, runWithWarnings, wave } from '../../support/cases.js';
import { box, solved } from '../../support/modules.js';

const LINE = { model: ADR, domain: box(1), cells: 64, initial: wave, end: 0.02 };
const pointsOf = (x, change = {}) => [...defineCase({ ...LINE, grid: { x }, ...change })().grid[0]];
const gapsOf = (x) => x.slice(1).map((next, i) => next - x[i]);

test('clustered makes cells finest where it is told, by its ratio', () => {
  const wall = gapsOf(pointsOf(clustered({ at: 0, ratio: 20 }), { cells: 2000 }));
  expect(wall.at(-1) / wall[0] / 20).toBeCloseTo(1, 2);
  const channel = pointsOf(clustered({ at: [0, 1], ratio: 5 }));
  for (const [i, x] of channel.entries()) expect(x).toBeCloseTo(1 - channel.at(-1 - i), 13);
  const body = pointsOf(clustered({ over: [-1, 2], ratio: 10 }), { domain: [[-10, 20]] });
  const inner = gapsOf(body.filter((x) => x > -1 && x < 2));
  expect(Math.max(...inner) / Math.min(...gapsOf(body))).toBeCloseTo(1, 10);
});

test("the outer faces stay at the domain's ends, for a function and for a list", () => {
  const faces = Array.from({ length: 65 }, (_, i) => 2 + 3 * ((1.05 ** i - 1) / (1.05 ** 64 - 1)));
  for (const stretching of [Math.exp, faces]) {
    const x = pointsOf(stretching, { domain: [[2, 5]] });
    expect(1.5 * x[0] - 0.5 * x[1]).toBeCloseTo(2, 13);
    expect(1.5 * x[63] - 0.5 * x[62]).toBeCloseTo(5, 13);
  }
  expect(pointsOf(faces, { domain: [[2, 5]] })[10]).toBe((faces[10] + faces[11]) / 2);
});

test.each([{}, { riemann: 'rusanov' }])(
  'advection and diffusion converge at second order with %o',
  async (scheme) => {
    const exact = (t) => (x) => Math.exp(-0.4 * Math.PI ** 2 * t) * wave(x - t);
    const problem = {
      ...LINE,
      ...scheme,
      exact,
      physics: { advection: 1, diffusion: 0.1 },
      grid: { x: clustered({ at: 0.5, ratio: 3 }) },
      end: 0.2,
    };
    expect(
      await observedOrder(async (cells) => (await solved({ ...problem, cells })).errors.l2, 32),
    ).toBeGreaterThan(1.9);
  },
);

test.each(['periodic', 'extrapolate'])('nothing diffuses through a stretched %s face', async (boundaries) => {
  const totals = [];
  const problem = {
    ...LINE,
    boundaries,
    initial: (x) => 2 + wave(x),
    physics: { diffusion: 1 },
    grid: { x: Math.exp },
  };
  await run(defineCase(problem)(), { ...CPU, onReport: ({ integrals }) => totals.push(integrals[0]) });
  expect(totals.at(-1)).toBeCloseTo(totals[0], 13);
});

test('an abrupt change of the spacing gives a warning', async () => {
  const { warnings } = await runWithWarnings(
    defineCase({ ...LINE, cells: 6, grid: { x: [0, 0.02, 0.04, 0.06, 0.08, 0.5, 1] } })(),
  );
  expect(warnings.join()).toMatch(/grid.x: the spacing changes by a factor of 11 at 0.07/);
});

test.each([
  [{ x: (s) => -s }, /grid.x: must rise as s goes from 0 to 1/],
  [{ x: Math.log }, /gives -Infinity at s = 0/],
  [{ x: [0.1, 0.3, 0.5, 0.7, 0.9] }, /List the faces of the cells, with both ends/],
  [{ x: [0, 0.3, 0.5, 0.7, 1] }, /lists the faces of 4 cells, but the axis has 64/],
  [{ x: clustered({ at: 3, ratio: 2 }) }, /clusters at 3, which is outside/],
  [{ x: { at: 0, ratio: 2 } }, /must be a function such as clustered/],
  [{ y: Math.exp }, /there is no axis "y"/],
  [[Math.exp], /must be an object that names axes/],
])('the grid %o is refused', (grid, message) => {
  expect(() => defineCase({ ...LINE, grid })()).toThrow(message);
});

test('clustered refuses a misspelt or a missing option', () => {
  expect(() => clustered({ at: 0, raito: 2 })).toThrow(/Did you mean "ratio"/);
  expect(() => clustered({ ratio: 2 })).toThrow(/needs "at" or "over"/);
});
