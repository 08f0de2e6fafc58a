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

/** The keywords that are said to have no effect, and any other warning in full. */
async function idleIn(check) {
  const warnings = [];
  await check({ onWarning: (warning) => warnings.push(warning) });
  return warnings.map((warning) => /(\w+) has no effect/.exec(warning)?.[1] ?? warning);
}

test.each([
  [{ solver: { time_scheme: 'euler', time_scheme_type: '44' } }, ['time_scheme_type']],
  [{ solver: { n_iter: 5, file_op_iter: 2, dt: 0.1 } }, ['n_iter', 'file_op_iter', 'dt']],
  [
    { solver: { ko_order: 4, probe_iter: 2, par_space_scheme: '2' } },
    ['ko_order', 'probe_iter', 'par_space_scheme'],
  ],
  [
    { physics: { Pr: 0.72, Minf: 0.3, rho_ref: 2, ib_ramp_time: 1 } },
    ['Pr', 'Minf', 'rho_ref', 'ib_ramp_time'],
  ],
  [{ scheme: 'muscl2', weno: { yc: true }, muscl: { epsilon: 1 } }, ['yc', 'epsilon']],
  [{ weno: { rc: 0.5, yc: true, borges: true } }, ['rc', 'borges']],
  [{ muscl: { limiter: 'superbee' }, glm_gee: { ee_mode: 'yyt' } }, ['limiter', 'ee_mode']],
  [{ solver: { time_scheme: 'euler' } }, []],
  [{ solver: { time_scheme_type: '44', ko_order: 6, ko_dissipation: 0.1 }, physics: { Re: 10, Pr: 1 } }, []],
  [{ dt: 0.1, solver: { n_iter: 3, probe_iter: 2 }, probes: [[0.5, 0.5, 0.5]] }, []],
])('in a module, %j leaves %j without effect', async (entries, idle) => {
  expect(await idleIn((options) => setUp(defineCase({ ...BOX, ...entries })(), options))).toEqual(idle);
});

test('a plain case is warned of what it names, even at the default', async () => {
  expect(await idleIn((options) => setUp(swirl([4, 4], { physics: { Pr: 0.72 } }), options))).toEqual(['Pr']);
});

test.each([
  ['physics.inp', 'Pr 1', ['Pr']],
  ['physics.inp', 'Pr 0.72 Minf 1', []],
  ['physics.inp', 'Re -1 Pr 1 rho_ref 2', []],
  ['muscl.inp', 'limiter superbee', ['limiter']],
  ['muscl.inp', 'limiter gmm', []],
  ['muscl.inp', 'limiter', []],
])('in a folder, %s with "%s" leaves %j without effect', async (name, keywords, idle) => {
  const folder = folderOf(swirl([4, 4]));
  writeFileSync(join(folder, name), `begin\n${keywords}\nend\n`);
  expect(await idleIn((options) => readCase(folder, options))).toEqual(idle);
});

test('a folder that leaves out its schemes hears of what goes with them', async () => {
  const folder = folderOf(swirl([4, 4], { weno: { mapped: true } }));
  edit(folder, 'solver.inp', /\n +(time_scheme +rk|hyp_space_scheme +weno5)/g, '');
  expect(await idleIn((options) => readCase(folder, options))).toEqual(['mapped', 'time_scheme_type']);
});

test('the defaults that a reader fills in give no warning, in a copy either', async () => {
  const given = await readCase(folderOf(swirl([4, 4])));
  for (const one of [given, structuredClone(given)])
    expect(await idleIn((options) => setUp(one, options))).toEqual([]);
});
