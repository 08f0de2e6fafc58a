import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ShocklineError } from '../../src/errors.js';
import { centPackFiles } from '../../src/formats/centpack.js';
import { parseCentPackInput } from '../../src/importers/centpack.js';
import { contents, galleryCase, memoryFile, shockline } from '../support/folders.js';
import { SLOW } from '../support/tags.js';

function runWith(name, input, ...flags) {
  const folder = galleryCase(name);
  writeFileSync(join(folder, 'input'), input.replaceAll(' ', '\n'));
  const outcome = shockline(folder, [
    'run',
    'case.ts',
    '--centpack',
    'input',
    '--format',
    'centpack',
    '--out',
    '.',
    ...flags,
  ]);
  const matrix = (file) =>
    `${contents(folder, file)}`
      .trim()
      .split('\n')
      .map((line) => line.split(' ').map(Number));
  return { ...outcome, folder, matrix };
}

test('an input of one axis sets the grid, the times, gamma and B1', () => {
  const { status, stderr, folder, matrix } = runWith('brio-wu', '-2 1 60 7 1.5 0.1 0.04 0.4 1.2 0.5');
  expect([status, stderr]).toEqual([0, '']);
  expect(readdirSync(join(folder, 't_files')).flatMap((file) => matrix(`t_files/${file}`)[0])).toEqual([
    0, 0.04, 0.08, 0.1,
  ]);
  expect(matrix('density_files/density_0').flat()).toEqual([...Array(40).fill(1), ...Array(20).fill(0.125)]);
  expect(matrix('magnetic_x_files/magnetic_x_3')[59]).toEqual([0.5]);
  expect([matrix('pressure_files/pressure_0')[0], matrix('energy_files/energy_0')[0]]).toEqual([
    [1],
    [2.625],
  ]);
});

test('an input of two axes gives a line for each x', () => {
  const { status, matrix } = runWith('slip-lines', '0 1 0 1 8 6 4 1.4 0.1 0.1 0.45 2', '--set', 'end=0.05');
  expect(status).toBe(0);
  expect(matrix('density_files/density_0')).toEqual([
    ...Array(4).fill([1, 1, 1, 2, 2, 2]),
    ...Array(4).fill([3, 3, 3, 1, 1, 1]),
  ]);
  expect(matrix('rho_files/rho_0')).toEqual(matrix('density_files/density_0'));
  expect(matrix('u2_files/u2_1')).toEqual(matrix('velocity_y_files/velocity_y_1'));
  expect(matrix('t_files/t_1')).toEqual([[0.05]]);
});

test("on one axis, CentPack's own names have one row", SLOW, () => {
  const { matrix, folder } = runWith('brio-wu', '-1 1 4 7 2 0.1 0.1 0.4 1.2 0.75');
  expect(matrix('rho_files/rho_0')).toEqual([[1, 1, 0.125, 0.125]]);
  expect(matrix('b2_files/b2_0')).toEqual([[1, 1, -1, -1]]);
  const names = {
    rho: 'density',
    u1: 'velocity_x',
    u2: 'velocity_y',
    u3: 'velocity_z',
    b1: 'magnetic_x',
    b2: 'magnetic_y',
    b3: 'magnetic_z',
    p: 'pressure',
  };
  for (const [own, name] of Object.entries(names))
    expect(matrix(`${own}_files/${own}_1`)).toEqual([matrix(`${name}_files/${name}_1`).flat()]);
  expect(JSON.parse(contents(folder, 'run.json')).outputs[1].file).toBe('density_files/density_1');
  const scalar = runWith('burgers', '0 6 5 1 1.4 0.1 0.1 0.4 1 0').matrix('u_files/u_1');
  expect(scalar.map((row) => row.length)).toEqual([5]);
});

test("a variable that has a name of CentPack's keeps its file", () => {
  const data = { grid: [Float64Array.of(0, 1)], nvars: 2, values: Float64Array.of(1, 2, 3, 4), medium: {} };
  const files = centPackFiles({ ...data, variables: ['density', 'rho'] }, { time: 0, number: 0, suffix: '' });
  expect(files.map(([path, pieces]) => [path, [...pieces].map(Number)])).toEqual([
    ['density_files/density_0', [1, 3]],
    ['rho_files/rho_0', [2, 4]],
    ['t_files/t_0', [0]],
  ]);
});

test.each([
  ['0 1 60 3 1.4 0.1 0.1 0.4 1.2', /input:9: ends before B1/],
  ['0 1 0 1 8 6 4 1.4 0.1 0.1 0.45 2', /input:3: J must be at least 1.*For one axis it lists/],
  ['0 1 60 3 1,4 0.1 0.1 0.4 1.2 0', /input:5: gamma: "1,4" has a decimal comma/],
  ['0 1 60 1 1.4 0.1 0.1 0.4 1.2 0', /input:4: L is 1, but case.ts has 3 variables/],
  ['0 1 60 3 1.4 0.1 0.1 0.4 3 0', /input:9: alpha must be at most 2/],
  ['0 0 60 3 1.4 0.1 0.1 0.4 1 0', /input:2: x_final must be greater/],
])('the input %s is refused', (input, message) => {
  expect(runWith('lax', input)).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
});

test('any input gives numbers or a clear error', () => {
  const words = fc.array(
    fc.oneof(fc.string(), fc.double().map(String), { weight: 20, arbitrary: fc.nat(9).map(String) }),
    { maxLength: 14 },
  );
  const property = fc.property(words, fc.integer({ min: 1, max: 3 }), (list, ndims) => {
    try {
      return Object.values(parseCentPackInput(memoryFile('input', list.join('\n')), ndims).values).every(
        Number.isFinite,
      );
    } catch (error) {
      return error instanceof ShocklineError && error.message.startsWith('input');
    }
  });
  fc.assert(property, { seed: 7, numRuns: 500 });
});
