import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { interpolant } from '../../src/formats/data/interpolant.js';
import { loadSamples } from '../../src/from-file/load.js';
import type { Values } from '../../src/importers/module/problem.js';
import { defineCase, fromFile, type Problem, runJob, ShocklineError } from '../../src/index.js';
import { CPU } from '../support/cases.js';
import { ROOT, scratch } from '../support/folders.js';

const fixture = (name: string): string => join(ROOT, 'test/fixtures/data', name);
/** What make.py puts in the fixtures. */
const exact = (x: number, y: number): number => 100 + 10 * x + y + x * y;

function saved(text: string | Uint8Array, name: string = 'data.csv'): string {
  const path = join(scratch(), name);
  writeFileSync(path, text);
  return path;
}

describe.each(['classic.nc', 'four.nc'])('%s', (name) => {
  const path = fixture(name);

  test('gives packed, turned and signed variables on a falling axis', () => {
    expect(fromFile(path, { variable: 'packed', time: 0.5 })(2.5, 1.25)).toBe(500 + exact(2.5, 1.25));
    expect(fromFile(path, { variable: 'packed', time: 2 })(1, 8)).toBe(2000 + exact(1, 8));
    expect(fromFile(path, { variable: ['turned', 'small'] })(0.5, 7)).toEqual([exact(0.5, 7), exact(0.5, 7)]);
    expect(fromFile(path, { variable: 'turned', coordinates: ['lat', 'lon'] })(7, 0.5)).toBe(exact(0.5, 7));
  });

  test('refuses a missing value only where it is needed', () => {
    const [packed, unwritten] = [
      fromFile(path, { variable: 'packed', time: 0 }),
      fromFile(path, { variable: 'unwritten' }),
    ];
    expect([packed(3, 4), unwritten(0, 4)]).toEqual([exact(3, 4), exact(0, 4)]);
    expect(() => packed(2, 5)).toThrow('"packed" has a missing value at or next to lon = 2, lat = 5');
    expect(() => unwritten(0, 5)).toThrow('has a missing value');
  });

  test.each([
    [{}, 'holds "packed", '],
    [{ variable: 'packed' }, 'has 3 times, from 0 to 2. Choose one'],
    [{ variable: 'packed', time: 0.6 }, 'the nearest is 0.5.'],
    [{ variable: 'pakced' }, 'Did you mean "packed"?'],
    [{ variable: 'layers' }, 'has 2 points along "level" too'],
    [{ variable: 'turned', order: 'yx' }, 'the option "order" has no meaning'],
  ])('refuses %j', async (options, message) => {
    const wanted = message.startsWith('holds') ? /holds .*"packed".*Choose with \{ variable/ : message;
    await expect(loadSamples(path, { ...options, ndims: 2 })).rejects.toThrow(wanted);
  });

  test('is refused when it is cut short', () => {
    const bytes = readFileSync(path);
    for (const length of [40, bytes.length - 30])
      expect(() => fromFile(saved(bytes.subarray(0, length), name), { variable: 'turned' })(0, 0)).toThrow(
        /cut short/,
      );
  });
});

test('dimensions without coordinates need names and a domain', async () => {
  const [path, coordinates] = [fixture('bare.nc'), ['i', 'j']];
  await expect(loadSamples(path, { ndims: 2 })).rejects.toThrow(`${path}: has no coordinates such as x`);
  await expect(loadSamples(path, { ndims: 2, coordinates })).rejects.toThrow('Give the range');
  expect(
    fromFile(path, {
      coordinates,
      domain: [
        [0, 30],
        [0, 2],
      ],
    })(25, 1.5),
  ).toBe(exact(3, 1));
});

test('an array of NumPy takes its order from its coordinates, or else must be told', async () => {
  for (const name of ['rows.npy', 'columns.npy'])
    expect(fromFile(fixture(name), { coordinates: [[0, 1, 3], 'y.npy'] })(2, 3)).toBe(exact(2, 3));
  const [path, domain] = [
    fixture('rows.npy'),
    [
      [0, 3],
      [5, 0],
    ] as const,
  ];
  expect(fromFile(path, { domain, order: 'yx' })(2.5, 3.5)).toBe(exact(3, 4));
  await expect(loadSamples(path, { ndims: 2, domain })).rejects.toThrow('does not tell which index is which');
  await expect(loadSamples(path, { ndims: 2 })).rejects.toThrow(`${path}: has no coordinates`);
});

describe('a table', () => {
  test.each([
    [
      'Tube\n\n"p [Pa]";"x (m)";"Density";u\n3;1;0,5;0\n\n1;0;1,5;2\n',
      { density: 1, pressure: 2, velocity: [1] },
    ],
    ['x,E,rho_u,rho\n0,8,2,1\n1,4,0,3\n', [2, 1, 6]],
    ['x,hu,h\n0,4,1\n1,2,2\n', [3 / 2, 3]],
    ['x,depth\n0,1\n1,2\n', { depth: 1.5 }],
    ['x,rho,p,T,dye\n0,1,1,9,0\n1,1,1,9,1\n', { density: 1, pressure: 1, dye: 0.5 }],
    ['x,h,temperature\n0,1,8\n1,1,6\n', { depth: 1, temperature: 7 }],
    ['x,rho,p,By\n0,1,1,2\n1,1,1,4\n', { density: 1, pressure: 1, magnetic: [0, 3] }],
    ['0 1\n1 2\n0 1\n', 1.5],
    ['Points:0,Points:1,h,velocity:0,velocity:1\n0,7,1,2,0\n1,7,1,4,0\n', { depth: 1, velocity: [3] }],
  ])('%j gives its state', (text, state) => {
    expect(fromFile(saved(text))(0.5)).toEqual(state);
  });

  test('in the plane may list its points in any order, and z is then a height or the second axis', () => {
    const points = [
      [3, 0],
      [0, 2],
      [0.30000000000000004, 0],
      [0, 0],
      [0.3, 2],
      [3, 2],
    ];
    const rows = points.map(([x, y]) => `${x},${y},${exact(x, y)}`).join('\n');
    expect(fromFile(saved(`x,y,z\n${rows}`))(1, 0.5)).toBeCloseTo(exact(1, 0.5), 12);
    const upright = fromFile(saved(`x,z,w,h\n${rows.replace(/$/gm, ',1')}`));
    expect(upright(0, 2)).toEqual({ depth: 1, velocity: [0, 102] });
  });

  test('takes names, a time and a choice of columns', () => {
    const path = saved('0 0 1 5\n0 1 1 5\n1 0 2 6\n1 1 4 8\n');
    expect(fromFile(path, { names: ['t', 'x', 'a', 'b'], time: 1, variable: ['b', 'a'] })(0.5)).toEqual([
      7, 3,
    ]);
  });

  test.each([
    ['0 1 0 1\n1 1 0 1\n', 1, 'has no header'],
    ['x,a,b\n0,1,2\n1,1,2\n', 1, 'which are wanted, and in which order'],
    ['x,rho,u,T\n0,1,2,3\n1,1,2,3\n', 1, 'a gas needs its pressure'],
    ['x,rho,rho_u,p\n0,1,2,3\n1,1,2,3\n', 1, 'mixes conserved and primitive'],
    ['x,rho,density,p\n0,1,2,3\n1,1,2,3\n', 1, 'stand for the same quantity'],
    ['x,u\n0,1\n0.5,1\n0.5,2\n1,2\n', 1, 'line 3 and line 4 give different values at x = 0.5'],
    ['x,y,u\n0,0,1\n0,1,1\n1,0,1\n1,1,1\n', 1, 'Is "y" a coordinate?'],
    ['x,u\n0,1\n,2\n', 1, 'line 3 lacks its "x"'],
    ['# The bed along x\n0 1\n1 2\n', 1, "or as in { names: ['x', 'value'] }"],
    ['x,y,u\n0,3,1\n1,1,1\n2,4,1\n3,0,1\n4,2,1\n', 2, 'do not form a grid'],
    ['x,u\n0,1\n1,1\n', 2, 'has only the coordinates "x"'],
    ['x,lon,u\n0,1,1\n1,2,1\n', 1, 'unclear which of "x", "lon"'],
  ])('%j is refused', async (text, ndims, message) => {
    await expect(loadSamples(saved(text), { ndims })).rejects.toThrow(message);
  });

  test('stays within a jump, holds its value in the cells at its edges, and goes no further', () => {
    const at = fromFile(saved('x,u\n0.5,1\n1.5,1\n2.5,0.1\n3.5,0.1\n'));
    expect([0, 0.7, 1.5, 2, 2.9, 4].map((x) => at(x))).toEqual([1, 1, 1, 0.55, 0.1, 0.1]);
    expect(() => at(4.01)).toThrow('x = 4.01 is outside its data, whose points run from 0.5 to 3.5');
  });

  test('is read again once it has changed', () => {
    const path = saved('x,u\n0,1\n1,1\n');
    const before = fromFile(path)(0);
    writeFileSync(path, 'x,u\n0,22\n1,1\n');
    expect([before, fromFile(path)(0)]).toEqual([1, 22]);
  });
});

test('mistakes in the call are refused at once', () => {
  expect(() => fromFile('nowhere.csv')).toThrow(ShocklineError);
  expect(() => fromFile(fixture('y.npy'), { varaible: 'a' } as object)).toThrow('Did you mean "variable"?');
  expect(() => fromFile(fixture('y.npy'), { domain: [0, 1] } as object)).toThrow('as in [[0, 1]]');
});

test('points within a body do not count', () => {
  const [grid, columns] = [[Float64Array.of(0, 1, 2, 3)], [Float64Array.of(1, 2, -9, -9)]];
  const at = interpolant({ name: '', grid, axes: ['x'], names: ['u'], columns, iblank: [1, 1, 0, 0] });
  expect([0.5, 1.9].map((x) => at([x])[0])).toEqual([1.5, 2]);
});

test('an earlier run gives its own bits on its grid, and keeps its bounds on a finer one', async () => {
  const tube = {
    model: 'euler1d',
    domain: [[0, 1]],
    cells: 30,
    boundaries: 'extrapolate',
    end: 0.1,
    outputs: 2,
  } as const;
  const initial = (x: number): object => ({ density: x < 0.5 ? 1 : 0.125, pressure: x < 0.5 ? 1 : 0.1 });
  const [out, states] = [scratch(), [] as Float64Array[]];
  const callbacks = [{ onOutput: ({ values }: { values: Float64Array }) => states.push(values) }];
  await runJob(defineCase({ ...tube, initial })(), { out, callbacks, backend: 'cpu', engine: 'wasm' });
  expect(defineCase({ ...tube, initial: fromFile(out) })().initial).toEqual(states[2]);
  expect(defineCase({ ...tube, initial: fromFile(out, { time: 0.05 }) })().initial).toEqual(states[1]);
  const { holdsCellsOf } = fromFile(out) as unknown as { holdsCellsOf(grid: unknown): boolean };
  const grids = [30, 10, 90].map((cells) => defineCase({ ...tube, initial, cells })().grid);
  expect(grids.map(holdsCellsOf)).toEqual([true, false, false]);
  const pressure = fromFile(out, { time: 0, variable: 'pressure' });
  expect([0.001, 0.5, 0.999].map((x) => pressure(x))).toEqual(
    [1, 0.55, 0.1].map((p) => expect.closeTo(p, 14)),
  );
  expect(() => fromFile(out, { time: 0.06 })(0)).toThrow('the nearest is 0.05.');
  expect(() => fromFile(out)(0, 0)).toThrow('is a run with 1 axis, but is asked for 2');
});

describe('a state from a file', () => {
  const gas = { model: 'euler1d', domain: [[0, 1]], cells: 8, scheme: '1', end: 0.01, outputs: 1 } as const;
  const startOf = (more: Partial<Problem> & Pick<Problem, 'initial'>): number[] =>
    Array.from(defineCase({ ...gas, ...more })().initial).slice(0, 3 + Number(more.scalars?.length ?? 0));

  test("has an earlier run's scalars by name, and does not take its numbers for others", async () => {
    const out = scratch();
    const initial = (): Values => ({ density: 1, pressure: 1, fuel: 0.75, ash: 0.25 });
    await runJob(defineCase({ ...gas, scalars: ['fuel', 'ash'], initial })(), { ...CPU, out });
    const earlier = fromFile(out, { time: 0 });
    for (const initial of [earlier, (x: number): Values => earlier(1 - x)])
      expect(startOf({ scalars: ['ash', 'fuel'], initial }).slice(3)).toEqual([0.25, 0.75]);
    expect(() => startOf({ scalars: ['ash', 'soot'], initial: earlier })).toThrow('are "fuel", "ash", but');
    expect(() => startOf({ model: 'shallow-water-1d', scalars: ['a', 'b', 'c'], initial: earlier })).toThrow(
      'is a run of a gas model',
    );
    expect(() => startOf({ scalars: ['fuel', 'ash'], physics: { gamma: 1.2 }, initial: earlier })).toThrow(
      'has gamma 1.4, but this case has 1.2',
    );
  });

  test('takes an average that is listed, and loses no velocity or listed name', async () => {
    const path = saved('x,rho,mean_velocity_x,p,E,mean_dye\n0,1,3,1,9,0.5\n1,1,3,1,9,0.5\n');
    const initial = fromFile(path, { variable: ['rho', 'mean_velocity_x', 'p', 'mean_dye'] });
    expect(startOf({ scalars: ['dye'], initial })).toEqual([1, 3, expect.closeTo(7, 12), 0.5]);
    await expect(loadSamples(path, { ndims: 1 })).rejects.toThrow('whether the average "mean_velocity_x"');
    await expect(loadSamples(path, { ndims: 1, variable: ['rho', 'p', 'E'] })).rejects.toThrow(
      '"E" has no place',
    );
    const beside = saved('x,rho,u,mean_velocity_x,p\n0,1,2,3,1\n1,1,2,3,1\n');
    expect(fromFile(beside)(0)).toEqual({ density: 1, velocity: [2], pressure: 1 });
  });

  test('has its scalars in any letter case', () => {
    const initial = fromFile(saved('x,rho,p,Dye (-)\n0,2,1,0.25\n1,2,1,0.25\n'));
    expect(startOf({ scalars: ['dye'], initial })[3]).toBe(0.5);
  });
});
