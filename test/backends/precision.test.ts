import { describe, expect, test } from 'vitest';
import { chooseDevice } from '../../src/backends/choose.js';
import { defineCase, listAdapters, run, wgsl } from '../../src/index.js';
import { NODE } from '../../src/node/platform.js';
import { risingBubble } from '../../src/studies/benchmarks.js';
import { CPU, cells, distance, faces, GPU, gas, largest, makeCase, sod, wave } from '../support/cases.js';
import { SLOW } from '../support/tags.js';

const adapters = (await listAdapters()).map(({ name }) => name);
const relative = (got, want) => distance(got, want) / largest(want);

describe.each(adapters)('df64 on %s has twelve digits', (adapter) => {
  const porous = {
    model: 'porous-medium',
    grid: [cells(30)],
    initial: (x) => 2 + wave(x),
    physics: { m: 1.7 },
  };
  test.each([
    ['roots and divisions', sod(40, { solver: { hyp_space_scheme: 'muscl2', conservation_check: true } })],
    [
      'exp, log and a line solve',
      makeCase({ ...porous, end: 1e-3, steps: 20, solver: { par_space_scheme: 'compact6' } }),
    ],
  ])('with %s', adapter === adapters[0] ? {} : SLOW, async (_, given) => {
    const { values } = await run(given, { ...GPU, adapter, precision: 'df64' });
    expect(relative(values, (await run(given, CPU)).values)).toBeLessThan(1e-12);
  });
});

describe('mixed', () => {
  const MIXED = { ...GPU, precision: 'mixed' };
  const momentum = ({ values }) => values.filter((_, i) => i % 4 === 1 || i % 4 === 2);

  test('follows a faint bubble, which f32 blurs', SLOW, async () => {
    const bubble = risingBubble(16, 2);
    const given = { ...bubble, solver: { ...bubble.solver, n_iter: 200 } };
    const exact = momentum(await run(given, CPU));
    expect(relative(momentum(await run(given, MIXED)), exact)).toBeLessThan(5e-5);
    expect(relative(momentum(await run(given, GPU)), exact)).toBeGreaterThan(5e-4);
  });

  test.each(['weno5', 'crweno5', 'muscl2'])(
    'carries a faint wave in a model of your own, with %s',
    SLOW,
    async (scheme) => {
      const model = wgsl`
      fn flux(cell: Cell, axis: u32) -> State { return State(exp(cell.u[0])); }
      fn wave_speed(cell: Cell, axis: u32) -> real { return exp(cell.u[0]); }`;
      const initial = (x) => 1 + 1e-6 * wave(x);
      const given = defineCase({
        wgsl: model,
        scheme,
        domain: [[0, 1]],
        cells: 32,
        initial,
        dt: 0.004,
        end: 0.2,
      })();
      expect(distance((await run(given, MIXED)).values, (await run(given, CPU)).values)).toBeLessThan(1e-11);
    },
  );
});

test('a driver that breaks double-float is refused', async () => {
  const readShader = (path) => NODE.readShader(path).replace('tail - minus(total, head)', '0.0');
  const device = await chooseDevice({ precision: 'df64' }, {}, { ...NODE, readShader }, () => {});
  await expect(device.load({ kernels: [] })).rejects.toThrow(
    /df64 does not work on .*: its driver loses the extra digits in add, mul, div, sqrt/,
  );
});

describe.each([1e-10, 1e10])('f32 holds a state of size %d', (scale) => {
  const burgers = (hyp_space_scheme, weno) =>
    makeCase({
      model: 'burgers',
      grid: [cells(40)],
      initial: (x) => scale * (0.5 + wave(x)),
      end: 0.25 / scale,
      steps: 40,
      solver: { hyp_space_scheme },
      weno: weno && { ...weno, epsilon: 1e-6 * scale ** 4 },
    });
  const water = { model: 'shallow-water-1d', grid: [cells(40)], initial: (x) => [scale * (2 + wave(x)), 0] };
  test.each([
    [
      'a gas',
      sod(40, { initial: (x) => gas(scale * (x < 0.5 ? 1 : 0.125), [0], scale * (x < 0.5 ? 1 : 0.1)) }),
    ],
    [
      'water',
      makeCase({
        ...water,
        end: 0.05 / Math.sqrt(scale),
        steps: 20,
        solver: { hyp_interp_type: 'components' },
      }),
    ],
    ['weno5', burgers('weno5', { yc: true })],
    ['hcweno5', burgers('hcweno5', { mapped: true })],
    ['muscl3', burgers('muscl3')],
  ])('with %s', async (_, given) => {
    const norms = [];
    const onReport = ({ norm }) => norms.push(norm);
    const [cpu, gpu] = [await run(given, { ...CPU, onReport }), await run(given, { ...GPU, onReport })];
    expect(relative(gpu.values, cpu.values)).toBeLessThan(2e-5);
    expect(norms[1] / norms[0]).toBeCloseTo(1, 3);
  });
});

test('sums in f32 keep their digits on ten million points', SLOW, async () => {
  const given = {
    grid: [cells(3163), cells(3163)],
    initial: new Float64Array(3163 ** 2).map((_, i) => 1.1 + Math.sin(i)),
    boundaries: faces('periodic', 2),
    solver: { model: 'burgers', dt: 3e-5, n_iter: 1 },
  };
  const reports = [];
  for (const options of [CPU, GPU])
    await run(given, { ...options, onReport: (report) => reports.push(report) });
  expect(reports[1].integrals[0] / reports[0].integrals[0]).toBeCloseTo(1, 5.5);
  expect(reports[1].norm / reports[0].norm).toBeCloseTo(1, 5.5);
});

test.each(['mixed', 'df64'])('%s survives an overflow that f32 survives', async (precision) => {
  const formulas = {
    '1.0 / (1.0 + exp(100.0 * x))': (x) => 1 / (1 + Math.exp(100 * x)),
    'min(x, log(1.0 + exp(100.0 * x)) + 1.0)': (x) => x,
    'exp(-sqrt(pow(1e3 * x, 16.0) + x * x))': () => 0,
    'real(x <= 1e30 * x * x * 1e8 / (x - x * real(x > 0.0)))': (x) => Number(x > 0 || x < -10),
  };
  const text = `fn source(cell: Cell) -> State { let x = cell.x[0]; return State(${Object.keys(formulas)}); }`;
  const problem = {
    wgsl: { name: 'own.wgsl', text },
    domain: [[-4, 4]],
    cells: 8,
    dt: 1,
    end: 1,
    outputs: 1,
  };
  const given = defineCase({ ...problem, initial: () => [0, 0, 0, 0] })();
  const { values, grid } = await run(given, { ...GPU, precision });
  const wanted = [...grid[0]].flatMap((x) => Object.values(formulas).map((of) => of(x)));
  expect(distance(values, wanted)).toBeLessThan(1e-12);
});
