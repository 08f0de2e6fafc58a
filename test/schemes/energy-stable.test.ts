import { describe, expect, test } from 'vitest';
import { defineCase, run } from '../../src/index.js';
import { BOTH, CPU, distance, mean, observedOrder, variable } from '../support/cases.js';
import { slowOnGpu } from '../support/tags.js';

const bed = (x, y = 0) => (Math.abs(x - 0.5) < 0.2 ? 0.3 : 0) + 0.1 * Math.sin(2 * Math.PI * y);
const lake = (ndims, surface, changes) =>
  defineCase({
    model: `shallow-water-${ndims}d`,
    domain: Array(ndims).fill([0, 1]),
    cells: 24,
    end: 0.3,
    outputs: 6,
    initial: (...x) => ({ depth: surface(...x) - bed(...x) }),
    fields: { topography: bed },
    physics: { topography_type: 1 },
    ...changes,
  })();

const METHODS = [
  { scheme: '1', riemann: 'ec' },
  { scheme: '1', riemann: 'es-roe' },
  { scheme: 'minmod', riemann: 'es-rusanov' },
  { scheme: 'tecno' },
];

describe.each(BOTH)('on the $backend', (options) => {
  const rounding = options.backend === 'cpu' ? 1e-14 : 2e-6;

  test.each([...METHODS, { scheme: 'sd3' }, { scheme: 'weno5', riemann: 'hll' }])(
    '%j keeps a lake at rest',
    async (method) => {
      const given = lake(2, () => 1, method);
      expect(distance((await run(given, options)).values, given.initial)).toBeLessThan(rounding);
    },
  );

  test.each(METHODS)('%j keeps the water, and makes no energy', slowOnGpu(options), async (method) => {
    const [energies, volumes] = [[], []];
    function onOutput(solution) {
      const [h, p, q] = [0, 1, 2].map((v) => variable(solution, v));
      const b = solution.fields.topography.values;
      energies.push(
        mean(h.map((depth, i) => (p[i] ** 2 + q[i] ** 2) / (2 * depth) + depth * (depth / 2 + b[i]))),
      );
      volumes.push(mean(h));
    }
    const surface = (x, y) => (Math.hypot(x - 0.3, y - 0.4) < 0.2 ? 1.3 : 1);
    await run(lake(2, surface, { ...method, cfl: 0.1, solver: { time_scheme_type: '44' } }), {
      ...options,
      onOutput,
    });
    const losses = energies.slice(1).map((energy, i) => energies[i] - energy);
    expect(distance(volumes, volumes.toReversed())).toBeLessThan(rounding);
    if (method.riemann === 'ec')
      expect(
        distance(
          losses,
          losses.map(() => 0),
        ),
      ).toBeLessThan(Math.max(rounding, 1e-9));
    else expect(Math.min(...losses)).toBeGreaterThan(1e-5);
  });

  test.each([
    [METHODS[0], 2],
    [METHODS[1], 1],
    [METHODS[3], 2],
  ])('%j has order %i over a smooth bed', slowOnGpu(options), async (method, order) => {
    const smooth = { fields: { topography: (x) => 0.1 * Math.cos(2 * Math.PI * x) }, end: 0.1 };
    const initial = (x) => ({ depth: 1 + 0.1 * Math.sin(2 * Math.PI * x), velocity: 0.3 });
    const solve = async (cells, changes, on) =>
      variable(await run(lake(1, undefined, { ...smooth, initial, cells, ...changes }), on), 0);
    // Three times as many cells have their centres among those of the coarse ones.
    async function errorAt(cells) {
      const [found, exact] = [await solve(cells, method, options), await solve(3 * cells, {}, CPU)];
      return mean(found.map((depth, i) => Math.abs(depth - exact[3 * i + 1])));
    }
    expect(await observedOrder(errorAt, 200)).toBeGreaterThan(order - 0.2);
  });
});

test.each([
  [{ riemann: 'ec' }, /weno5 does not go with riemann ec. Choose scheme from: 1/],
  [{ riemann: 'hll', scheme: 'tecno' }, /Choose es-roe or es-rusanov/],
])('%j is refused', async (method, message) => {
  await expect(
    run(
      lake(1, () => 1, method),
      CPU,
    ),
  ).rejects.toThrow(message);
});
