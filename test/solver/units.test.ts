import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
// The gallery imports the built package.
import { recipeOf } from '../../dist/importers/module/define.js';
import { coordinatesOf } from '../../src/importers/module/from-problem.js';
import { ADR, BOTH, CPU, distance, largest, variable } from '../support/cases.js';
import { ROOT } from '../support/folders.js';
import { solved } from '../support/modules.js';
import { SLOW, slowOnGpu } from '../support/tags.js';
import { canRescale, rescaled } from '../support/units.js';

const folder = join(ROOT, 'examples/gallery');
const gallery = await Promise.all(
  readdirSync(folder)
    .filter((name) => name.endsWith('.ts'))
    .map(async (name) => [name, recipeOf((await import(join(folder, name))).default).problem()]),
);

/** A few dozen steps on a coarse grid, whose stretched axes are given by their faces. */
function shortened({
  exact,
  probes,
  history,
  steady,
  grid,
  solver: { history_iter, ...solver } = {},
  ...problem
}) {
  const ndims = problem.domain.length;
  const cells = problem.body ? problem.cells : [0, 60, 24, 8][ndims];
  const share = problem.body || grid ? 0.002 : problem.model.startsWith('numa') ? 0.01 : 0.2;
  const small = {
    ...problem,
    solver,
    cells: grid ? problem.cells : cells,
    end: share * problem.end,
    outputs: 1,
  };
  if (!grid) return small;
  const faces = coordinatesOf({ ...small, grid }).map((x, axis) => {
    const [low, high] = problem.domain[axis];
    return [low, ...Array.from(x.subarray(1), (point, i) => (point + x[i]) / 2), high];
  });
  return { ...small, grid: { x: faces[0], y: faces[1] } };
}

const unitsUpTo = (digits) =>
  fc.noBias(
    fc.tuple(
      ...digits.map((most) =>
        fc.integer({ min: -100 * most, max: 100 * most }).map((power) => 10 ** (power / 100)),
      ),
    ),
  );

/** The largest difference of a variable from that in the first units, over the size of its kind. */
async function departure(problem, first, units, options) {
  const other = rescaled(problem, units);
  const result = await solved(other.problem, options);
  const kinds = first.variables.map((name) => name.replace(/_[xyz]$/, ''));
  return largest(
    kinds.map((kind, v) => {
      const size = largest(kinds.flatMap((one, w) => (one === kind ? largest(variable(first, w)) : [])));
      return (
        distance(
          variable(result, v).map((value) => value / other.factorOn(v)),
          variable(first, v),
        ) / size
      );
    }),
  );
}

const cases = gallery.filter(([, problem]) => canRescale(problem));

test('most of the gallery can be rescaled', () => {
  expect(cases.length).toBeGreaterThan(gallery.length / 2);
});

test.each(cases)('%s gives the same answer in any units', SLOW, async (name, whole) => {
  const problem = shortened(whole);
  const first = await solved(problem);
  await fc.assert(
    fc.asyncProperty(unitsUpTo([9, 8, 20]), async ([length, speed, density]) => {
      const units = [length, length / speed, density];
      expect(await departure(problem, first, units, CPU)).toBeLessThan(problem.implicit ? 1e-4 : 1e-8);
    }),
    { seed: name.length, numRuns: 2, endOnFailure: true },
  );
});

describe.each(BOTH)('on the $backend', (options) => {
  const sod = shortened(gallery.find(([name]) => name === 'sod.ts')[1]);

  test.each([
    {},
    { scheme: 'weno3', riemann: 'hllc' },
    { scheme: 'muscl3' },
    { scheme: 'sd3' },
    { scheme: 'hcweno5' },
    { weno: { mapped: true } },
  ])("with %j, Sod's tube is the same in a cloud between the stars", slowOnGpu(options), async (method) => {
    const problem = { ...sod, ...method };
    const difference = await departure(problem, await solved(problem), [3e16, 3e12, 2e-21], options);
    expect(difference).toBeLessThan(options.backend === 'cpu' ? 1e-10 : 1e-4);
  });
});

test.each(['weno5', 'crweno5', 'hcweno5', 'weno3', 'muscl3', 'sd3'])(
  'with %s, a faint and slow square wave on a background has the shape of a plain one',
  async (scheme) => {
    async function shape(height, background, speed) {
      const { values } = await solved({
        model: ADR,
        physics: { advection: speed },
        domain: [[0, 1]],
        cells: 50,
        initial: (x) => background + (Math.abs(x - 0.5) < 0.2 ? height : 0),
        scheme,
        end: 0.5 / speed,
      });
      return values.map((value) => (value - background) / height);
    }
    const faint = await shape(1e-3, 1, 1e-6);
    expect(distance(faint, await shape(1, 0, 1))).toBeLessThan(1e-6);
    expect(largest(faint)).toBeLessThan(1.02);
  },
);

test('a faint front that enters a still medium does not overshoot', async () => {
  const { values } = await solved({
    model: ADR,
    physics: { advection: 1 },
    domain: [[0, 1]],
    cells: 50,
    initial: () => 1,
    boundaries: { left: { type: 'dirichlet', values: 1 + 1e-6 }, right: 'extrapolate' },
    end: 0.5,
  });
  expect((largest(values) - 1) / 1e-6).toBeCloseTo(1, 2);
});

test.each(['weno5', 'weno3', 'muscl3', 'sd3'])('%s does not magnify rounding', async (scheme) => {
  const sloshing = (noise) =>
    solved({
      ...gallery.find(([name]) => name === 'sod.ts')[1],
      cells: 100,
      initial: (x) => ({
        density: (x < 0.5 ? 1 : 0.125) * (1 + noise * Math.sin(99 * x)),
        pressure: x < 0.5 ? 1 : 0.1,
      }),
      boundaries: 'slip-wall',
      scheme,
      end: 3,
    });
  expect(distance((await sloshing(0)).values, (await sloshing(1e-12)).values)).toBeLessThan(1e-8);
});
