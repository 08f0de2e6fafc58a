/** The CPU runs the plan of a wide device here, so f64 shows every difference from its own plan. */
import { afterEach, expect, test, vi } from 'vitest';
import * as choice from '../../../src/backends/choose.js';
import { setUp, withRun } from '../../../src/driver/launch.js';
import { defineCase, run, sweep } from '../../../src/index.js';
import { perform } from '../../../src/kernels/actions.js';
import { download } from '../../../src/kernels/transfer.js';
import { NODE } from '../../../src/node/platform.js';
import { planStep } from '../../../src/solver/plan.js';
import { CASES } from '../../support/assorted.js';
import { CPU, distance, faces, GPU, largest, sod, swirl } from '../../support/cases.js';
import { SLOW } from '../../support/tags.js';

afterEach(() => void vi.restoreAllMocks());

const WASM = { ...CPU, engine: 'wasm', threads: 1 };

/** What some work gives under the plain plan, and under the wide one. */
async function both(work) {
  const [plain, { chooseDevice }] = [await work(), choice];
  vi.spyOn(choice, 'chooseDevice').mockImplementation(async (...args) => ({
    ...(await chooseDevice(...args)),
    isWide: true,
  }));
  return [plain, await work()];
}

function expectClose(found, wanted) {
  expect(found.length).toBe(wanted.length);
  expect(distance(found, wanted)).toBeLessThanOrEqual(1e-11 * largest(wanted));
}

/** Gives the reports of the wide plan. */
async function expectAgreement(given) {
  const [plain, wide] = await both(async () => {
    const reports = [];
    const each = { ...given, solver: { ...given.solver, screen_op_iter: 1 } };
    return { reports, ...(await run(each, { ...WASM, onReport: (report) => reports.push(report) })) };
  });
  expectClose(wide.values, plain.values);
  expect([wide.step, wide.evaluations]).toEqual([plain.step, plain.evaluations]);
  for (const name of ['time', 'cfl', 'norm'])
    expectClose(...[wide, plain].map(({ reports }) => reports.map((report) => report[name])));
  expect(distance(wide.conservationErrors ?? [], plain.conservationErrors ?? [])).toBeLessThan(1e-12);
  return wide.reports;
}

const isFused = (given, limits = {}) =>
  planStep([setUp(given, CPU)], { precision: 'f32', isWide: true, ...limits }, NODE.readShader).kernels.some(
    ({ kernel }) => kernel.name.endsWith('and update'),
  );

const tube = (solver, changes) => sod(24, { ...changes, solver: { hyp_space_scheme: 'muscl2', ...solver } });
const INFLOW = 'a fast inflow, whose steps are taken again';

test.each([
  [{ time_scheme_type: '22' }, true],
  [{ time_scheme_type: '33' }, true],
  [{ time_scheme_type: '44' }, true],
  [{ time_scheme_type: 'ssprk3' }, true],
  [{ time_scheme_type: 'ssprk3', cfl: 0.6, conservation_check: true }, true],
  [{ time_scheme_type: '1fe' }, false],
])('a wide device takes the same steps with %j', async (solver, fuses) => {
  expect(isFused(tube(solver))).toBe(fuses);
  await expectAgreement(tube(solver));
});

/** Its survey needs no ghost points, so the kernel that takes a step back finds the rates too. */
const PARTING = defineCase({
  model: 'euler2d',
  domain: Array(2).fill([0, 1]),
  cells: [19, 17],
  initial: (x, y) => ({ density: 1, velocity: [x < 0.5 ? -20 : 20, Math.sin(6 * y)], pressure: 0.1 }),
  cfl: 1.4,
  end: 0.02,
  outputs: 1,
})();

test.each([
  ['beside an inflow', CASES[INFLOW]],
  ['where a gas parts', PARTING],
])('and takes the same steps back %s', async (_, given) => {
  expect(isFused(given)).toBe(true);
  const reports = await expectAgreement(given);
  expect(reports.slice(1).some(({ time }, i) => time === reports[i].time)).toBe(true);
});

test('in tiles, no bit depends on where the rounds end, even after a rejected step', SLOW, async () => {
  const options = { ...GPU, shape: 'tile' };
  const whole = await run(PARTING, options);
  const { values } = await withRun(setUp(PARTING, CPU), options, NODE, async (single) => {
    for (let step = 0; step < whole.step; step++) await single.step();
    return single.state();
  });
  expect(values).toEqual(whole.values);
  expect(distance(values, (await run(PARTING, { ...GPU, shape: 'march' })).values)).toBeLessThan(
    1e-4 * largest(values),
  );
});

test.each(Object.keys(CASES).filter((name) => name !== INFLOW))('and for %s', SLOW, async (name) => {
  await expectAgreement(CASES[name]);
});

test.each([
  [/stopped being finite in step \d/, false],
  [/in step 1 .* the (density|pressure)/, true],
])('a step that fails is reported in the same words: %s', async (words, positivity) => {
  const boundary = faces('dirichlet', 1, { values: [1, 80, 3300] });
  const given = tube({ positivity, time_scheme_type: 'ssprk3' }, { boundary });
  const [plain, wide] = await both(() => run(given, WASM).catch(({ message }) => message));
  expect(plain).toMatch(words);
  expect(wide).toBe(plain);
});

test('members of a batch that wait for the others stay as they are', async () => {
  const cases = [1.1, 1.4, 3].map((gamma) =>
    tube({ cfl: 0.6, time_scheme_type: 'ssprk3' }, { physics: { gamma } }),
  );
  const [plain, wide] = await both(() => sweep(cases, WASM));
  expect(new Set(wide.map(({ result }) => result.step)).size).toBe(3);
  for (const [i, { result }] of wide.entries()) expectClose(result.values, plain[i].result.values);
});

test('the right-hand side can be had between steps, and changes neither state', async () => {
  const [plain, wide] = await both(() =>
    withRun(setUp(tube({}), CPU), WASM, NODE, async (single) => {
      await single.step(2);
      const [{ engine, stepper }, found] = [single.solver, []];
      const { evaluation, rhs, previous, space } = stepper.plan;
      await perform(engine, evaluation);
      for (const field of [rhs, previous, space.state]) found.push(await download(engine, field, space.own));
      await single.step();
      return [...found, (await single.state()).values];
    }),
  );
  for (const [i, values] of wide.entries()) expectClose(values, plain[i]);
});

test('a sweep that could not bind the buffers of the update leaves it to a kernel of its own', () => {
  const given = swirl([8, 8], { solver: { hyp_space_scheme: '1' } });
  expect([8, 5].map((bindings) => isFused(given, { bindings }))).toEqual([true, false]);
});

test('corners that are set in one turn get the values that they would in three', async () => {
  const given = defineCase({
    model: 'navierstokes3d',
    domain: Array(3).fill([0, 1]),
    cells: [7, 6, 5],
    initial: (x, y, z) => ({ density: 1 + x * y, velocity: [z, x, y], pressure: 2 - y * z }),
    boundaries: {
      x: 'noslip-wall',
      bottom: { type: 'extrapolate-polynomial', degree: 1 },
      top: 'slip-wall',
      z: 'periodic',
    },
    physics: { Re: 50 },
    scheme: 'muscl2',
    end: 0.01,
  })();
  const [plain, wide] = await both(() =>
    withRun(setUp(given, CPU), WASM, NODE, async ({ solver: { engine, stepper } }) => {
      const { evaluation, space, concurrent } = stepper.plan;
      await perform(engine, evaluation);
      const most = Math.max(...concurrent.map(({ length }) => length));
      return { most, values: await download(engine, space.state, space.block.known) };
    }),
  );
  // The faces, edges and corners of a box, and the choice of the step.
  expect(wide.most).toBe(6 + 12 + 8 + 1);
  expectClose(wide.values, plain.values);
});
