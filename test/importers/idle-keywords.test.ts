import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { setUp } from '../../src/driver/launch.js';
import { defineCase, readCase } from '../../src/index.js';
import { swirl } from '../support/cases.js';
import { edit, folderOf } from '../support/folders.js';

const BOX = {
  model: 'navierstokes3d',
  domain: Array(3).fill([0, 1]),
  cells: 4,
  initial: () => ({ density: 1, pressure: 1 }),
  end: 1,
};

const FLOW = swirl([4, 4], { solver: { entropy_fix: true } });

/** The keywords that are said to have no effect, and any other warning in full. */
async function idleIn(check) {
  const warnings = [];
  await check({ onWarning: (warning) => warnings.push(warning) });
  return warnings.map((warning) => /(\w+) has no effect/.exec(warning)?.[1] ?? warning);
}

const checking = (entries) => (options) => setUp(defineCase({ ...BOX, ...entries })(), options);

test.each([
  [{ solver: { time_scheme: 'euler', time_scheme_type: '44' } }, 'time_scheme_type'],
  ...Object.entries({
    n_iter: 5,
    file_op_iter: 2,
    dt: 0.1,
    ko_order: 4,
    probe_iter: 2,
    par_space_scheme: '2',
  }).map(([name, value]) => [{ solver: { [name]: value } }, name]),
  ...Object.entries({ Pr: 0.72, Minf: 0.3, rho_ref: 2, ib_ramp_time: 1 }).map(([name, value]) => [
    { physics: { [name]: value } },
    name,
  ]),
  [{ scheme: 'muscl2', weno: { yc: true } }, 'yc'],
  [{ scheme: 'muscl2', muscl: { epsilon: 1 } }, 'epsilon'],
  [{ weno: { rc: 0.5 } }, 'rc'],
  [{ weno: { p: 1 } }, 'p'],
  [{ weno: { yc: true, borges: true } }, 'borges'],
  [{ muscl: { limiter: 'superbee' } }, 'limiter'],
  [{ glm_gee: { ee_mode: 'yyt' } }, 'ee_mode'],
  [{ riemann: 'hll', solver: { entropy_fix: true } }, 'entropy_fix'],
])('in a module, %j is refused, since %s has no effect', (entries, idle) => {
  expect(checking(entries)).toThrow(`${idle} has no effect`);
});

test.each([
  { solver: { time_scheme: 'euler' }, cfl: 0.1 },
  { solver: { time_scheme_type: '44', ko_order: 6, ko_dissipation: 0.1 }, physics: { Re: 10, Pr: 1 } },
  { solver: { ko_order: 6, ko_dissipation: 0 }, physics: { Re: 0, Pr: 1 } },
  { dt: 0.1, solver: { n_iter: 3, probe_iter: 2 }, probes: [[0.5, 0.5, 0.5]] },
])('in a module, %j is all used, or switched off on purpose', async (entries) => {
  expect(await idleIn(checking(entries))).toEqual([]);
});

test('a plain case is refused for what it names, even at the default', () => {
  expect(() => setUp({ ...FLOW, physics: { Pr: 0.72 } }, {})).toThrow('Pr has no effect');
});

test('in a folder, a slip in the physics is refused, and another unknown keyword is passed over', async () => {
  const folder = folderOf(FLOW);
  writeFileSync(join(folder, 'physics.inp'), 'begin\ncolour 3\nend\n');
  expect(await idleIn((options) => readCase(folder, options))).toEqual([expect.stringContaining('"colour"')]);
  writeFileSync(join(folder, 'physics.inp'), 'begin\ngama 1.2\nend\n');
  await expect(async () => readCase(folder)).rejects.toThrow(/physics\.inp:2: .* Did you mean "gamma"/);
});

test.each([
  ['physics.inp', 'Pr 1', ['Pr']],
  ['physics.inp', 'Pr 0.72 Minf 1', []],
  ['physics.inp', 'Re -1 Pr 1 rho_ref 2', []],
  ['muscl.inp', 'limiter superbee', ['limiter']],
  ['muscl.inp', 'limiter gmm', []],
  ['muscl.inp', 'limiter', []],
])('in a folder, %s with "%s" leaves %j without effect', async (name, keywords, idle) => {
  const folder = folderOf(FLOW);
  writeFileSync(join(folder, name), `begin\n${keywords}\nend\n`);
  expect(await idleIn((options) => readCase(folder, options))).toEqual(idle);
});

test('a folder that leaves out its schemes hears of what goes with them', async () => {
  const folder = folderOf({ ...FLOW, weno: { mapped: true } });
  edit(folder, 'solver.inp', /\n +(time_scheme +rk|hyp_space_scheme +weno5)/g, '');
  expect(await idleIn((options) => readCase(folder, options))).toEqual(['mapped', 'time_scheme_type']);
});

test('the defaults that a reader fills in give no warning, in a copy either', async () => {
  const given = await readCase(folderOf(FLOW));
  for (const one of [given, structuredClone(given)])
    expect(await idleIn((options) => setUp(one, options))).toEqual([]);
});

test('in a folder, an unknown letter is no misspelling of another', async () => {
  const folder = folderOf(FLOW);
  writeFileSync(join(folder, 'physics.inp'), 'begin\ng 9.8\nend\n');
  expect(await idleIn((options) => readCase(folder, options))).toEqual([expect.stringContaining('"g"')]);
});

test('euler2d, which has no named atmosphere, tells a folder that names one', async () => {
  const folder = folderOf({ ...FLOW, solver: { ...FLOW.solver, model: 'euler2d', match_hypar: true } });
  writeFileSync(join(folder, 'physics.inp'), 'begin\ngravity 0 1\nHB 2\nend\n');
  expect(await idleIn((options) => readCase(folder, options))).toContain('HB');
});

test('a change to a default list of a case that was read reaches no other case', async () => {
  const folder = folderOf(FLOW);
  await readCase(folder);
  (await readCase(folder)).solver.history.push('total_density');
  expect((await readCase(folder)).solver.history).toEqual([]);
});

test("a fault in a module's scalars is blamed on its own entry", () => {
  expect(checking({ scalars: ['1'] })).toThrow(/^scalars: the scalar "1" needs a name/);
});
