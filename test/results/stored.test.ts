import { appendFileSync, cpSync, readdirSync, rmSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import type { Solution } from '../../src/api.js';
import { convertCommand } from '../../src/cli/commands/convert.js';
import { storedSolutions } from '../../src/cli/commands/stored.js';
import { quantityOf } from '../../src/formats/described.js';
import { parseResult } from '../../src/formats/hypar/result-file.js';
import { derivedArray } from '../../src/formats/named-arrays.js';
import { type Case, defineCase, runJob } from '../../src/index.js';
import { fileAt } from '../../src/node/files.js';
import { checkedCase } from '../../src/node/load-case.js';
import { ResultWriter } from '../../src/results/writer.js';
import { swirl } from '../support/cases.js';
import { contents, edit, folderOf, moduleOf, scratch, shockline } from '../support/folders.js';

const FORMATS = ['binary', 'text', 'tecplot2d', 'vtk', 'npy', 'netcdf', 'centpack'];
const CPU = { backend: 'cpu', engine: 'wasm', threads: 1 } as const;
const [X, Y] = [Float64Array.of(0.5, 1.5, 2.5, 3.5), Float64Array.of(0.5, 1.5, 2.5)];
const on = (at: (x: number, y: number) => number): Float64Array =>
  Float64Array.from([...Y].flatMap((y) => [...X].map((x) => at(x, y))));
const near = (values: Float64Array): unknown[] => [...values].map((value) => expect.closeTo(value, 12));

const water = defineCase({
  model: 'shallow-water-2d',
  domain: [
    [0, 4],
    [0, 3],
  ],
  cells: 4,
  initial: (x, y) => ({ depth: 1 + x / 3, velocity: [-y, x * x] }),
  fields: { topography: (x, y) => x - y },
  derived: ['vorticity', 'surface'],
  end: 1,
});

/** Writes two outputs with the arrays of a body and of averages, as a run would. */
async function written(
  format: string,
  given: Case = water({ 'solver.op_file_format': format }),
): Promise<string> {
  const out = scratch();
  const loaded = checkedCase(
    (entry) => entry,
    given,
    () => {},
  );
  const writer = new ResultWriter({ directory: out, plots: false, lines: [] }, loaded, '', '');
  const array = (values: Float64Array): Solution['fields'][string] => ({
    grid: [X, Y],
    nvars: values.length / 12,
    values,
  });
  for (const step of [0, 1]) {
    const fields = {
      topography: array(on((x, y) => x - y)),
      iblank: array(on((x, y) => Number(x > 1 || y > 1))),
      wall_distance: array(on((x, y) => x + y - 1.5)),
      'mean_a/b': array(on((x) => x + step)),
      material: array(new Float64Array(24).map((_, i) => i)),
    };
    const { variables } = loaded.setup.physics;
    await writer.write({ ...array(given.initial as Float64Array), variables, step, time: step / 3, fields });
  }
  writer.recorder.catchUp();
  return out;
}

function expectWater(path: string): void {
  const solutions = storedSolutions(path);
  const last = solutions[solutions.length - 1];
  const data = last.read();
  expect([last.time, data.grid, data.values]).toEqual([1 / 3, [X, Y], water().initial]);
  expect(data.iblank).toEqual(on((x, y) => Number(x > 1 || y > 1)));
  expect(quantityOf(data, 'wall_distance')).toEqual(on((x, y) => x + y - 1.5));
  expect(quantityOf(data, 'mean_a/b')).toEqual(on((x) => x + 1));
  expect(quantityOf(data, 'material_1')).toEqual(new Float64Array(12).map((_, i) => 2 * i + 1));
  expect([...quantityOf(data, 'surface')]).toEqual(near(on((x, y) => 1 + (4 * x) / 3 - y)));
}

test.each(FORMATS)('%s reads back with all its arrays, to the bit', async (format) => {
  const out = await written(format);
  expectWater(out);
  expectWater(join(out, storedSolutions(out)[1].file));
});

test('derived fields are written with each solution, and what is constant only once', async () => {
  const out = await written('binary');
  const names = readdirSync(out).filter((name) => /^(vort|wall)/.test(name));
  expect(names).toEqual(['vorticity_00000.bin', 'vorticity_00001.bin', 'wall_distance_00000.bin']);
  const { values } = parseResult(fileAt(join(out, names[1])) as never);
  expect([...values]).toEqual(near(on((x, y) => (x > 1 || y > 1 ? 2 * x + 1 : 0))));
  rmSync(join(out, 'topography_00001.bin'));
  expect(() => quantityOf(storedSolutions(out)[1].read(), 'surface')).toThrow(
    'topography_00001.bin: not found',
  );
});

test('a derived field has the same bits in any box', async () => {
  const data = storedSolutions(await written('binary'))[0].read();
  const whole = quantityOf(data, 'q_criterion');
  const parts = on(
    (x, y) => derivedArray(data, 'q_criterion').read({ start: [x - 0.5, y - 0.5], size: [1, 1] })[0],
  );
  expect(parts).toEqual(whole);
});

test('conversions into other folders lose nothing, and a file that names its arrays reads alone', async () => {
  const quiet = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  let from = await written('centpack');
  try {
    for (const to of ['netcdf', 'npy', 'vtk', 'text', 'binary'] as const) {
      const out = scratch();
      await convertCommand(from, { to, out });
      expectWater(out);
      from = out;
      if (to !== 'netcdf' && to !== 'vtk') continue;
      const copy = join(scratch(), `final.${to === 'vtk' ? 'vtr' : 'nc'}`);
      cpSync(join(out, storedSolutions(out)[1].file), copy);
      expectWater(copy);
    }
  } finally {
    quiet.mockRestore();
  }
  await expect(convertCommand(from, { to: 'vtk', derived: ['vortcity'] })).rejects.toThrow(
    'Did you mean "vorticity"?',
  );
});

test.each(['vtk', 'npy', 'netcdf', 'centpack'])('%s that is cut short is refused', async (format) => {
  const out = await written(format);
  const [{ file, read }] = storedSolutions(out);
  truncateSync(join(out, file), contents(out, file).length - 40);
  expect(read).toThrow(/cut short/);
});

test('VTK has the velocity as a vector', async () => {
  const file = contents(await written('vtk'), 'op_00000.vtr');
  const offset = Number(/Name="velocity" NumberOfComponents="3".*?offset="(\d+)"/.exec(`${file}`)?.[1]);
  const start = file.indexOf('>\n_') + 3 + offset + 8;
  expect([0, 1, 2].map((k) => file.readDoubleLE(start + 8 * (3 * 5 + k)))).toEqual([-1.5, 2.25, 0]);
});

test("variables keep names that NetCDF's own do not allow", async () => {
  const variables = ['x', 'a/b <é>', 'a_b__é_'];
  const wgsl = { name: 'own', text: 'fn source(cell: Cell) -> State { return State(); }' };
  const problem = {
    wgsl,
    variables,
    domain: [[0, 1]],
    cells: 4,
    initial: (x: number) => [x, 2, 3],
    end: 1,
    dt: 1,
    outputs: 1,
  } as const;
  const out = scratch();
  await runJob(defineCase(problem)(), { ...CPU, out, format: 'netcdf' });
  const data = storedSolutions(out)[1].read();
  expect([data.variables, [...data.values.subarray(0, 3)]]).toEqual([variables, [0.125, 2, 3]]);
});

test.each([
  ['parallel 2', 'op.bin.0000'],
  ['mpi-io 2', 'op_mpi.bin'],
])('the solutions of the mode %s read back, with a record or without', async (mode, file) => {
  const folder = folderOf(
    swirl([9, 7], { steps: 2, solver: { iproc: [2, 2], file_op_iter: 1, op_file_format: 'binary' } }),
  );
  const [serial, recorded] = [scratch(), scratch()];
  await runJob(folder, { ...CPU, out: serial });
  edit(folder, 'solver.inp', /end\s*$/, `output_mode ${mode}\nend`);
  for (const out of [undefined, recorded]) await runJob(folder, { ...CPU, out });
  rmSync(join(folder, 'run.json'));
  // As a killed run would leave it.
  appendFileSync(join(recorded, file), new Uint8Array(100));
  const [wanted, ...found] = [serial, folder, recorded].map((path) =>
    storedSolutions(path).map(({ time, read }) => [time, read().grid, read().values]),
  );
  expect([wanted.length, ...found]).toEqual([3, wanted, wanted]);
  await expect(runJob(folder, { ...CPU, format: 'netcdf' })).rejects.toThrow(
    'writes binary blocks, not NetCDF',
  );
  edit(folder, 'solver.inp', /iproc.*/, 'iproc 4 1');
  expect(() => storedSolutions(folder)[0].read()).toThrow("does not fit the run's grid");
});

test('run records its grid, parameters, back end and version, and refuses an unknown derived field first', () => {
  const folder = moduleOf(`export default defineCase({ a: 1, b: [1, 2] }, ({ a }) => ({
    model: 'euler1d', domain: [[0, 1]], cells: 8, initial: () => ({ density: a, pressure: 3 }), end: 0.01, outputs: 1 }));`);
  const run = ['run', 'case.ts', '--backend', 'cpu', '--set', 'a=2', '--set', 'cells=4', '--derived'];
  expect(shockline(folder, [...run, 'presure'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Did you mean "pressure"?'),
  });
  expect(readdirSync(folder)).toEqual(['case.ts']);
  shockline(folder, [...run, 'pressure']);
  expect(JSON.parse(contents(folder, 'case.out/run.json'))).toMatchObject({
    version: 2,
    shockline: JSON.parse(contents('.', 'package.json')).version,
    backend: { kind: 'cpu', precision: 'f64' },
    parameters: { a: 2, b: [1, 2], cells: 4 },
    grid: [[0.125, 0.375, 0.625, 0.875]],
    outputs: [{ companions: ['pressure_00000.bin'] }, { time: 0.01 }],
  });
});
