import { describe, expect, test } from 'vitest';
import { defineCase, run, sweep, wgsl } from '../../src/index.js';
import { NODE } from '../../src/node/platform.js';
import { runSweep } from '../../src/studies/sweep.js';
import { flowPast, sphere } from '../support/bodies.js';
import { ADR, BOTH, CPU, cells, distance, faces, GPU, gas, makeCase, sod, wave } from '../support/cases.js';
import { slowOnGpu } from '../support/tags.js';

const tube = defineCase({ pressure: 10, inflow: 1 }, ({ pressure, inflow }) => ({
  model: 'euler1d',
  domain: [[0, 1]],
  cells: 40,
  end: 0.05,
  outputs: 2,
  scheme: 'muscl2',
  initial: (x) => ({ density: 1, pressure: x < 0.5 ? pressure : 1 }),
  boundaries: { left: { type: 'dirichlet', values: [inflow, 0, 25] }, right: 'extrapolate' },
  solver: { conservation_check: true },
}));

const line = { domain: [[0, 1]], cells: 20, initial: wave, end: 0.1 };
const plane = {
  domain: [
    [0, 6],
    [-3, 3],
  ],
  cells: 8,
  initial: (x, v) => (2 + Math.sin(x)) * Math.exp(-v * v),
  end: 0.05,
  outputs: 1,
  scheme: '1',
};

const STREAM = { density: 1, velocity: 2, pressure: 1 };

/** Each makes a case of a number. */
const FAMILIES = {
  'a keyword, a boundary and the start': (k) =>
    tube({ 'physics.gamma': 1.3 + k / 10, inflow: 1 + k / 10, pressure: 5 + k }),
  "a number in the user's WGSL, of either sign": (k) =>
    defineCase({
      ...line,
      wgsl: wgsl`fn source(cell: Cell) -> State { return State(${k - 1} * pow(cell.u[0], ${k + 1}) * cell.time); }`,
    })(),
  'a constant velocity': (k) =>
    defineCase({ ...line, model: ADR, physics: { advection: k - 1 }, dt: 0.01 })(),
  'a bed': (k) =>
    defineCase({
      ...line,
      model: 'shallow-water-1d',
      initial: () => ({ depth: 1 }),
      fields: { topography: (x) => (k * wave(x)) / 10 },
    })(),
  'a function of time': (k) =>
    defineCase({
      ...line,
      model: 'gowdy',
      initial: (x) => [wave(x), 0, 0, 0, 0],
      physics: { tau0: k / 2 },
    })(),
  "a wall's data": (k) =>
    sod(12, {
      boundary: faces('thermal-slip-wall', 1, {
        data: { times: [0, 0.05 * k], levels: [[1], [1 + k / 10]] },
      }),
    }),
  'whether an inflow names a scalar': (k) =>
    defineCase({
      ...line,
      model: 'euler1d',
      scalars: ['dye'],
      scheme: '1',
      initial: () => STREAM,
      boundaries: {
        left: { type: 'supersonic-inflow', ...STREAM, ...(k && { dye: k / 2 }) },
        right: 'extrapolate',
      },
    })(),
  'a plasma': (k) =>
    defineCase({
      ...plane,
      model: 'vlasov',
      initial: (x, v) => (k + 1) * plane.initial(x, v),
      physics: { self_consistent_electric_field: true },
    })(),
  'a flow past a body': (k) =>
    flowPast(sphere(0.9, 0), { initial: () => gas(1, [k / 10, 0, 0], 1), solver: { hyp_space_scheme: '1' } }),
  'four axes': (k) =>
    makeCase({
      model: ADR,
      grid: [4, 3, 3, 5].map((n) => cells(n)),
      initial: (x, y, z, w) => wave(x + y * z + w),
      physics: { advection: [1, k, 2, -k] },
      end: 0.01,
      steps: 2,
      solver: { hyp_space_scheme: '1' },
    }),
};

describe.each(BOTH)('on the $backend', (options) => {
  test.each(Object.keys(FAMILIES))(
    'cases that differ in %s share kernels, and come out as alone',
    slowOnGpu(options),
    async (name) => {
      const cases = [0, 1, 2].map(FAMILIES[name]);
      let builds = 0;
      const readShader = (path) => {
        builds += Number(path === 'common/types.wgsl');
        return NODE.readShader(path);
      };
      const outcomes = await runSweep(cases, options, { ...NODE, readShader });
      expect(builds).toBe(1);
      const allowed = options === CPU ? 1e-12 : 2e-5;
      for (const i of [0, 2]) {
        const [{ result }, alone] = [outcomes[i], await run(cases[i], options)];
        expect([result.step, result.time]).toEqual([alone.step, alone.time]);
        expect(distance(result.values, alone.values)).toBeLessThan(allowed);
        for (const [field, { values }] of Object.entries(alone.fields))
          expect(distance(result.fields[field].values, values)).toBeLessThan(allowed);
        expect(distance(result.conservationErrors ?? [], alone.conservationErrors)).toBeLessThan(allowed);
      }
    },
  );

  test(
    'the size of batches changes no bit, and a member that fails spoils none',
    slowOnGpu(options),
    async () => {
      const cases = [5, 1e9, 6, -1, 7, 8].map((pressure, k) =>
        tube({ pressure, 'physics.gamma': 1.3 + k / 50, dt: 0.001 }),
      );
      const valuesOf = async (batchSize) =>
        (await sweep(cases, { ...options, batchSize })).map(
          ({ result, error }) => result?.values ?? error.message,
        );
      const together = await valuesOf(6);
      expect(
        together.map((values) =>
          typeof values === 'string' ? values.slice(0, 30) : values.every(Number.isFinite),
        ),
      ).toEqual([true, 'dt: the time step is unstable:', true, 'initial: the pressure is not p', true, true]);
      expect(await valuesOf(2)).toEqual(together);
      expect(await valuesOf(1)).toEqual(together);
    },
  );
});

test('cases of any kind can be mixed, and outputs carry their numbers', async () => {
  const outputs = [];
  const outcomes = await sweep([tube(), tube({ cells: 30 }), tube({ pressure: 3 })], {
    ...GPU,
    onOutput: ({ time }, number) => outputs.push([number, time]),
  });
  expect(outcomes.map(({ result }) => result.grid[0].length)).toEqual([40, 30, 40]);
  expect(outputs.sort()).toEqual(
    [0, 1, 2].flatMap((number) => [0, 0.025, 0.05].map((time) => [number, time])),
  );
  await expect(sweep([tube(), { ...tube(), boundaries: [] }], CPU)).rejects.toThrow(
    'case 1: boundaries.left: no condition covers',
  );
});

const jump = (x) => ({ density: 1, pressure: x < 0.5 ? 2 : 1, magnetic: [1, x < 0.5 ? 1 : -1, 0] });
const inflow = { left: { type: 'dirichlet', values: [0.9] }, right: 'extrapolate' };

test.each([
  ["a plasma's fixed epsilon", { model: 'mhd', initial: jump }, { weno: { epsilon: 1e-4 } }],
  [
    'diffusion beside Dirichlet values at first order',
    { model: ADR, scheme: '1', initial: (x) => 1 + x, physics: { advection: 1 }, boundaries: inflow },
    { physics: { advection: 1, diffusion: 0.01 } },
  ],
])('cases with and without %s come out as alone', async (_, common, more) => {
  const cases = [{}, more].map((entries) => defineCase({ ...line, ...common, ...entries })());
  for (const [i, { result }] of (await sweep(cases, CPU)).entries())
    expect(distance(result.values, (await run(cases[i], CPU)).values)).toBeLessThan(1e-12);
});
