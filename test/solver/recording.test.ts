import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { defineCase, run, runJob, sweep, wgsl } from '../../src/index.js';
import { ADR, BOTH, CPU, distance, wave } from '../support/cases.js';
import { scratch } from '../support/folders.js';
import { box, solved } from '../support/modules.js';
import { slowOnGpu } from '../support/tags.js';

const { cos, PI, sin } = Math;
const SWIRL = {
  model: 'navierstokes2d',
  domain: box(2, 0, 2 * PI),
  cells: 32,
  initial: (x, y) => ({
    density: 2,
    velocity: [0.1 * sin(x) * cos(y) - 1, -0.1 * cos(x) * sin(y)],
    pressure: 3,
  }),
  dt: 1e-6,
  end: 1e-6,
};
const DRIFT = {
  model: ADR,
  domain: box(1),
  cells: 64,
  physics: { advection: 1 },
  initial: (x) => 5 + wave(x),
  end: 0.5,
};
const AVERAGED = { ...DRIFT, averages: ['u'], averageFrom: 0.25, history: ['max_u'] };
const meanOf = (x) => 5 + (2 / PI) * (cos(2 * PI * (x - 0.5)) - cos(2 * PI * (x - 0.25)));

async function rowsOf(problem, options = CPU) {
  const rows = [];
  const callbacks = [{ reportEvery: 1, onReport: ({ time, history }) => rows.push({ time, ...history }) }];
  await run(defineCase({ outputs: 1, ...problem })(), { ...options, callbacks });
  return rows;
}

const csvOf = (folder) =>
  readFileSync(join(folder, 'history.csv'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split(','));

describe.each([...BOTH, { ...BOTH[1], precision: 'mixed' }])('on the $backend $precision', (options) => {
  test('a history has totals, means and extrema of either sign', slowOnGpu(options), async () => {
    const own = wgsl`
      fn moment(cell: Cell) -> real { return cell.u[0] * cell.x[0]; }
      fn shear(cell: Cell, gradient: Gradient) -> real { return square(gradient[1][1]); }`;
    const history = [
      'density',
      'mean_pressure',
      'kinetic_energy',
      'enstrophy',
      'max velocity_x',
      'min_velocity_x',
      'min_density',
      'max_vorticity',
      'moment',
      'shear',
    ];
    const [row] = await rowsOf({ ...SWIRL, wgsl: own, history }, options);
    const [area, peak] = [4 * PI * PI, cos(PI / 32) ** 2];
    const exact = {
      time: 1e-6,
      density: 2 * area,
      mean_pressure: 3,
      kinetic_energy: 1.005 * area,
      enstrophy: 0.005 * area,
      max_velocity_x: 0.1 * peak - 1,
      min_velocity_x: -0.1 * peak - 1,
      min_density: 2,
      max_vorticity: 0.2 * peak,
      moment: 2 * PI * area,
      shear: 0.01 * area,
    };
    expect(Object.keys(row)).toEqual(Object.keys(exact));
    for (const name in exact) expect(Math.abs(row[name] / exact[name] - 1), name).toBeLessThan(2e-4);
  });

  test.each([{}, { dt: 0.004 }])(
    'an average over time is that of the exact wave, with %o',
    slowOnGpu(options),
    async (stepping) => {
      const { fields, grid } = await solved({ ...AVERAGED, ...stepping }, options);
      expect(distance(fields.mean_u.values, grid[0].map(meanOf))).toBeLessThan(1e-3);
    },
  );
});

test.each([{}, { dt: 0.01 }, { implicit: 'all' }])(
  'a function in a history gets the time of its row, with %o',
  async (stepping) => {
    const rows = await rowsOf({
      ...DRIFT,
      ...stepping,
      wgsl: wgsl`fn clock(cell: Cell) -> real { return cell.time; }`,
      history: ['clock'],
    });
    expect(
      distance(
        rows.map(({ clock }) => clock),
        rows.map(({ time }) => time),
      ),
    ).toBeLessThan(1e-13);
  },
);

test('measuring changes no bit of a flow round a body, whose points count for nothing', async () => {
  const problem = {
    ...SWIRL,
    cells: 20,
    physics: { Re: 30, ib_ramp_time: 1 },
    body: {
      box: [
        [PI / 2, PI],
        [PI / 2, PI],
      ],
    },
    dt: undefined,
    end: 0.5,
  };
  const measured = await solved({
    ...problem,
    history: ['force', 'enstrophy'],
    averages: ['vorticity'],
    solver: { screen_op_iter: 1 },
  });
  expect(measured.values).toEqual((await solved(problem)).values);
  expect((await rowsOf({ ...problem, history: ['density'], end: 1e-9 }))[0].density).toBeCloseTo(
    8 * PI * PI * (15 / 16),
    6,
  );
});

test('members of a batch keep their own averages', async () => {
  const cases = [1, 2].map((size) => defineCase({ ...AVERAGED, initial: (x) => size * DRIFT.initial(x) })());
  for (const [i, { result }] of (await sweep(cases, CPU)).entries())
    expect(
      distance(
        result.fields.mean_u.values,
        result.grid[0].map((x) => (i + 1) * meanOf(x)),
      ),
    ).toBeLessThan(2e-3);
});

test('history.csv runs from the start to the end, and is the same after a checkpoint', async () => {
  const given = defineCase({ ...AVERAGED, solver: { history_iter: 7 } })();
  const [straight, broken] = [scratch(), scratch()];
  const whole = await runJob(given, { ...CPU, out: straight });
  const rows = csvOf(straight);
  expect(rows[0]).toEqual(['step', 'time', '"max_u"']);
  expect([rows[1][0], rows[2][0], rows.at(-1)[1]]).toEqual(['0', '7', '0.5']);

  const stop = new AbortController();
  const callbacks = [{ pauseEvery: 1, onPause: ({ members }) => members[0].time > 0.35 && stop.abort() }];
  await expect(runJob(given, { ...CPU, out: broken, signal: stop.signal, callbacks })).rejects.toThrow();
  const resumed = await runJob(given, { ...CPU, out: broken, resume: true });
  expect(csvOf(broken)).toEqual(rows);
  expect(resumed.outcomes[0].result.fields.mean_u).toEqual(whole.outcomes[0].result.fields.mean_u);
});

test.each([
  [{ history: ['enstropy'] }, /history: unknown quantity "enstropy". Did you mean "enstrophy"/],
  [{ history: ['max_presure'] }, /Did you mean "max_pressure"/],
  [
    { history: ['pressure'] },
    /pressure differs from point to point. Choose from: total_pressure, mean_pressure/,
  ],
  [{ history: true }, /history: must be a list of names/],
  [{ averages: ['presure'] }, /averages: unknown quantity "presure"/],
  [{ averages: ['pressure'], averageFrom: 5 }, /averageFrom: must lie before the end/],
  [
    { history: ['twice'], wgsl: wgsl`fn twice(cell: Cell) -> State { return cell.u; }` },
    /declared as fn twice\(cell: Cell\) -> real/,
  ],
])('%o is refused', async (change, message) => {
  await expect((async () => solved({ ...SWIRL, ...change }))()).rejects.toThrow(message);
});

describe('after a checkpoint', () => {
  const RECORDED = {
    ...SWIRL,
    cells: 8,
    scheme: '1',
    dt: 0.05,
    end: 1,
    outputs: 1,
    history: ['density'],
    averages: ['pressure', 'velocity_x'],
  };

  /** Stops halfway, and goes on with some changes. */
  async function resumedWith(change) {
    const [out, stop] = [scratch(), new AbortController()];
    const callbacks = [{ pauseEvery: 1, onPause: ({ members }) => members[0].step >= 10 && stop.abort() }];
    await expect(
      runJob(defineCase(RECORDED)(), { ...CPU, out, signal: stop.signal, callbacks }),
    ).rejects.toThrow();
    const { outcomes } = await runJob(defineCase({ ...RECORDED, ...change })(), {
      ...CPU,
      out,
      resume: true,
    });
    return outcomes[0].result.fields;
  }

  test.each([{}, { averageFrom: 0.7 }, { averages: ['mach'], averageFrom: 0.7 }])(
    'the averages with %o are those of an unbroken run',
    async (change) => {
      const [found, { fields }] = [await resumedWith(change), await solved({ ...RECORDED, ...change })];
      expect(Object.keys(found)).toEqual(Object.keys(fields));
      for (const name in fields)
        expect(distance(found[name].values, fields[name].values)).toBeLessThan(1e-14);
    },
  );

  test.each([
    [{ history: ['energy'] }, /history entry is not that of its checkpoint/],
    [{ averageFrom: 0.2 }, /let them begin at t = 0.[45]\d* or later/],
    [{ averages: ['mach'] }, /averages are not those of its checkpoint/],
  ])('%o is refused', async (change, message) => {
    await expect(resumedWith(change)).rejects.toThrow(message);
  });
});

test('dry land has no surface and no concentration', async () => {
  const [row] = await rowsOf({
    model: 'shallow-water-1d',
    domain: box(1),
    cells: 20,
    scalars: { salt: [10, 20] },
    fields: { topography: (x) => x },
    initial: (x) => ({ depth: Math.max(0, 0.5 - x), salt: 15 }),
    boundaries: 'shallow-water-slip-wall',
    history: ['min_salt', 'mean_salt', 'max_surface', 'mean_depth'],
    end: 0.01,
  });
  expect(Object.values(row).slice(1)).toEqual([15, 15, 0.5, 0.125].map((value) => expect.closeTo(value, 10)));
});

test('a history takes what a derived field does', async () => {
  const history = ['mean_entropy', 'max_divergence', 'max_q_criterion', 'min_q_criterion'];
  const [row] = await rowsOf({ ...SWIRL, history });
  // Q is 0.01 (sin² x sin² y - cos² x cos² y), and the points lie half a cell from its extrema.
  const q = 0.01 * cos(PI / 16);
  expect(row.mean_entropy).toBeCloseTo(Math.log(3 / 2 ** 1.4), 10);
  expect(row.max_divergence).toBeCloseTo(0, 6);
  expect([row.max_q_criterion, row.min_q_criterion]).toEqual([expect.closeTo(q, 5), expect.closeTo(-q, 5)]);
});
