import { describe, expect, test } from 'vitest';
import { exactRiemann } from '../../bench/validation/riemann.js';
import { defineCase, run, wgsl } from '../../src/index.js';
import { BOTH, CPU, distance, largest, mean, observedOrder, variable } from '../support/cases.js';
import { slowOnGpu } from '../support/tags.js';

const solve = (problem, options = CPU) => run(defineCase({ outputs: 1, ...problem })(), options);
const square = (ndims) => Array(ndims).fill([0, 1]);
const meanGap = (a, b) => mean(Array.from(a, (value, i) => Math.abs(value - b[i])));

/** Burgers' equation along the diagonal, from a front that has no extremum, by its characteristics. */
const front =
  (t) =>
  (...x) => {
    const s = mean(x) - 0.5;
    let u = 1;
    for (let i = 0; i < 60; i++) u = 1 + 0.5 * Math.tanh(3 * (s - u * t));
    return u;
  };

async function frontError(method, ndims, cells, options) {
  const problem = {
    model: 'burgers',
    domain: square(ndims),
    cells,
    initial: front(0),
    exact: front,
    end: 0.05,
  };
  const given = defineCase({ ...problem, boundaries: 'extrapolate', outputs: 1, cfl: 0.4, ...method })();
  const { values, grid } = await run(given, options);
  const isInside = (point) =>
    grid.every((x, axis) => Math.abs(x[Math.floor(point / cells ** axis) % cells] - 0.55) < 0.2);
  return mean(
    Array.from(values, (value, i) => Math.abs(value - given.exact[i])).filter((_, i) => isInside(i)),
  );
}

describe.each(BOTH)('on the $backend', (options) => {
  // Errors of high order lie below the rounding of f32.
  const exactly = options.backend === 'gpu' ? { ...options, precision: 'df64' } : options;

  test.each([
    [{ scheme: '1', riemann: 'rusanov' }, 1, 1],
    [{ scheme: 'minmod', riemann: 'hll' }, 1, 2],
    [{ scheme: 'central', riemann: 'hll' }, 1, 2],
    [{ scheme: 'eno2', riemann: 'rusanov' }, 1, 2],
    [{ scheme: 'weno2', riemann: 'rusanov' }, 1, 2],
    [{ scheme: 'weno3', riemann: 'hll' }, 1, 3],
    [{ scheme: 'weno5', riemann: 'hll', solver: { time_scheme_type: '44' } }, 1, 5],
    [{ scheme: 'fd2' }, 1, 2],
    [{ scheme: 'sd2' }, 1, 2],
    [{ scheme: 'sd3' }, 1, 3],
    [{ scheme: 'fd2', muscl: { theta: 2 } }, 2, 2],
    [{ scheme: 'sd2', muscl: { theta: 2 } }, 2, 2],
    [{ scheme: 'sd3' }, 2, 3],
    [{ scheme: 'weno5', riemann: 'rusanov', solver: { time_scheme_type: '44' } }, 2, 4],
  ])('%j in %iD has order %i', slowOnGpu(options), async (method, ndims, order) => {
    const errorAt = (cells) => frontError(method, ndims, cells, order > 2 ? exactly : options);
    expect(await observedOrder(errorAt, 60)).toBeGreaterThan(order - 0.3);
  });

  test.each([
    [{ scheme: '1', riemann: 'hllc' }, 0.015],
    [{ scheme: 'minmod', riemann: 'hll' }, 0.006],
    [{ scheme: 'weno3', riemann: 'hllc' }, 0.005],
    [{ scheme: 'weno5', riemann: 'hllc' }, 0.003],
    [{ scheme: 'fd2', muscl: { theta: 2 } }, 0.005],
    [{ scheme: 'sd2', muscl: { theta: 2 }, cfl: 0.4 }, 0.004],
    // The longer steps of the default CFL number, 0.7, raise the error from 0.00397 to 0.00409.
    [{ scheme: 'sd2', muscl: { theta: 2 } }, 0.0042],
    [{ scheme: 'sd3' }, 0.007],
  ])("%j solves Sod's tube", async (method, most) => {
    const initial = (x) => (x < 0.5 ? { density: 1, pressure: 1 } : { density: 0.125, pressure: 0.1 });
    const tube = {
      model: 'euler1d',
      domain: [[0, 1]],
      cells: 200,
      initial,
      boundaries: 'extrapolate',
      end: 0.2,
    };
    const result = await solve({ ...tube, ...method }, options);
    const exact = exactRiemann([1, 0, 1], [0.125, 0, 0.1]);
    expect(
      meanGap(
        variable(result, 0),
        result.grid[0].map((x) => exact((x - 0.5) / 0.2)[0]),
      ),
    ).toBeLessThan(most);
    expect(largest(variable(result, 0))).toBeLessThan(1.002);
  });

  test.each([
    [{ scheme: 'fd2' }, 'euler2d', 2],
    [{ scheme: 'fd2' }, 'navierstokes3d', 3],
    [{ scheme: 'sd3' }, 'euler2d', 2],
    [{ scheme: 'weno3', riemann: 'hllc' }, 'navierstokes3d', 3],
    [{ scheme: 'eno2', riemann: 'hlld', physics: { powell: false } }, 'mhd', 3],
  ])('%j conserves all variables of %s', slowOnGpu(options), async (method, model, ndims) => {
    const initial = (x, y, z = 0) => ({
      density: Math.hypot(x - 0.4, y - 0.6) < 0.3 ? 2 : 1,
      pressure: x + z < 0.6 ? 2 : 1,
      velocity: [0.5, -0.3],
      magnetic: model === 'mhd' ? [0.5, 0.2, x] : undefined,
    });
    const problem = { model, domain: square(ndims), cells: 12, initial, end: 0.2, ...method };
    const { conservationErrors } = await solve({ ...problem, solver: { conservation_check: true } }, options);
    expect(largest(conservationErrors)).toBeLessThan(options.backend === 'cpu' ? 1e-13 : 3e-6);
  });

  test.each([{ scheme: 'sd2' }, { scheme: 'fd2' }, { scheme: 'weno3', riemann: 'hll' }])(
    '%j finds the shock and the fan of Buckley and Leverett',
    async (method) => {
      const slope = (s) => (s * (1 - s)) / (s * s + 0.5 * (1 - s) ** 2) ** 2;
      const foot = Math.sqrt(1 / 3);
      function exact(x) {
        let [low, high] = [foot, 1];
        for (let i = 0; i < 50; i++)
          [low, high] =
            slope((low + high) / 2) > x / 0.5 ? [(low + high) / 2, high] : [low, (low + high) / 2];
        return x / 0.5 > slope(foot) ? 0 : low;
      }
      const flood = {
        model: 'buckley-leverett',
        domain: [[-0.25, 1]],
        cells: 400,
        initial: (x) => Number(x < 0),
        end: 0.5,
      };
      const { values, grid } = await solve({ ...flood, boundaries: 'extrapolate', ...method }, options);
      expect(meanGap(values, grid[0].map(exact))).toBeLessThan(0.004);
    },
  );
});

test.each([
  ['hllc', 1e-13],
  ['hll', 0.5],
])('%s at a contact that stands still', async (riemann, most) => {
  const given = defineCase({
    model: 'euler1d',
    domain: [[0, 1]],
    cells: 20,
    scheme: 'minmod',
    riemann,
    end: 1,
    initial: (x) => ({ density: x < 0.5 ? 1 : 2, pressure: 1 }),
  })();
  const change = distance((await run(given, CPU)).values, given.initial);
  expect(change).toBeLessThan(most);
  expect(change > 0.1).toBe(riemann === 'hll');
});

test.each([
  [{ scheme: 'weno5', cfl: 0.4 }, 0.01],
  // Unlimited slopes of second order are the harder test, and err by 0.0105 where WENO5 errs by 0.0059.
  [{ scheme: 'central' }, 0.011],
])('%j gives way to first order where it would not be physical', async (method, most) => {
  const initial = (x) => ({ density: 1, velocity: x < 0.5 ? -2 : 2, pressure: 0.4 });
  const problem = {
    model: 'euler1d',
    domain: [[0, 1]],
    cells: 200,
    initial,
    boundaries: 'extrapolate',
    end: 0.15,
  };
  const result = await solve({ ...problem, ...method, riemann: 'hllc' });
  const exact = exactRiemann([1, -2, 0.4], [1, 2, 0.4]);
  expect(
    meanGap(
      variable(result, 0),
      result.grid[0].map((x) => exact((x - 0.5) / 0.15)[0]),
    ),
  ).toBeLessThan(most);
});

test.each([{ scheme: 'weno3', riemann: 'hllc' }, { scheme: 'sd2' }])(
  '%j keeps an atmosphere at rest',
  async (method) => {
    const given = defineCase({
      model: 'navierstokes2d',
      domain: square(2),
      cells: 12,
      boundaries: 'slip-wall',
      end: 1,
      ...method,
      initial: (_, y) => ({ density: Math.exp(-y), pressure: Math.exp(-y) }),
      physics: { gravity: [0, 1] },
    })();
    expect(distance((await run(given, CPU)).values, given.initial)).toBeLessThan(1e-13);
  },
);

test.each(['fd2', 'sd2', 'sd3'])(
  "%s takes a user's flux, with a source that depends on the time",
  async (scheme) => {
    const exact = (t) => (x) => Math.exp(-t * t) * (2 + Math.sin(2 * Math.PI * (x - t)));
    const equations = wgsl`
    fn flux(cell: Cell, axis: u32) -> State { return cell.u; }
    fn wave_speed(cell: Cell, axis: u32) -> real { return 1.0; }
    fn source(cell: Cell) -> State { return scaled(-2.0 * cell.time, cell.u); }`;
    const problem = { wgsl: equations, domain: [[0, 1]], initial: exact(0), exact, end: 0.5, scheme };
    expect(
      await observedOrder(async (cells) => (await solve({ ...problem, cells })).errors.l1, 100),
    ).toBeGreaterThan(1.75);
  },
);

test('viscous Burgers has its travelling wave', async () => {
  const exact = (t) => (x) => 0.5 - 0.5 * Math.tanh((x - 0.4 - 0.5 * t) / 0.04);
  const problem = {
    model: 'burgers',
    physics: { viscosity: 0.01 },
    domain: [[0, 1]],
    cells: 200,
    initial: exact(0),
    exact,
  };
  const { errors } = await solve({ ...problem, boundaries: 'extrapolate', riemann: 'hll', end: 0.4 });
  expect(errors.linf).toBeLessThan(2e-5);
});

test.each([{}, { scheme: 'weno5', riemann: 'hll' }])(
  'with %j, sound is partly reflected where the material jumps',
  async (method) => {
    const pulse = (x) => Math.exp(-400 * x * x);
    // The impedances are 1 and 2, so that -1/3 comes back and 2/3 goes on, twice as wide.
    const exact = (x) => (x < 0 ? -pulse(x + 0.3) / 3 : (2 * pulse(x / 2 - 0.3)) / 3);
    const result = await solve({
      model: 'acoustics',
      domain: [[-1, 1]],
      cells: 400,
      boundaries: 'solid-wall',
      end: 0.6,
      ...method,
      initial: (x) => [pulse(x + 0.3), pulse(x + 0.3)],
      fields: { material: (x) => (x < 0 ? 1 : 4) },
    });
    expect(distance(variable(result, 0), result.grid[0].map(exact))).toBeLessThan(0.015);
  },
);

test.each([
  [{ riemann: 'hlld' }, /hlld is not made for model euler1d. Choose riemann from: rusanov, hll, hllc/],
  [
    { riemann: 'hll', physics: { upwinding: 'rusanov' } },
    /physics.upwinding: upwinding is for finite differences/,
  ],
  [{ scheme: 'fd2', riemann: 'hll' }, /fd2 takes no riemann\./],
  [
    { scheme: 'fd2', solver: { time_scheme: 'rk', time_scheme_type: '44' } },
    /fd2 does not go with time_scheme rk/,
  ],
  [{ scheme: 'fd2', solver: { ko_dissipation: 0.1 } }, /takes no diffusion or dissipation/],
  [{ scheme: 'fd2', positivity: true }, /fd2 does not go with positivity/],
  [{ scheme: 'weno3', weno: { mapped: true } }, /mapped is not implemented for weno3/],
  [{ scheme: 'sd2', muscl: { theta: 2, limiter: 'superbee' } }, /theta goes only with the limiter gmm/],
  [{ scheme: 'tecno' }, /es-roe is not made for model euler1d/],
])('%j is refused by name', async (method, message) => {
  const still = { model: 'euler1d', domain: [[0, 1]], cells: 10, initial: () => [1, 0, 1], end: 1 };
  await expect(solve({ ...still, ...method })).rejects.toThrow(message);
});
