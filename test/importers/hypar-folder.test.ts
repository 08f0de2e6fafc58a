import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readFolder } from '../../src/importers/hypar/folder.js';
import { run, ShocklineError } from '../../src/index.js';
import { scientific } from '../../src/printf.js';
import { memoryFolder } from '../support/folders.js';

const FILES = {
  'solver.inp':
    'begin\n ndims 1\n nvars 3\n size 4\n ghost 3\n dt 1.0e-3\n n_iter 2\n hyp_space_scheme weno5\n model euler1d\nend\n',
  'boundary.inp': '2\ndirichlet 0 1 0 0\n 1 0 2.5\nextrapolate 0 -1 0 0\n',
  'physics.inp': 'begin\n gamma 1.4\n upwinding rf-char\nend\n',
  'weno.inp': 'begin\n mapped 1\nend\n',
  'initial.inp': '0.0 0.25 0.5 0.75\n1 1 0.5 0.5\n0 0.1 0.2 0.3\n2.5 2.5 1.0e0 1.25\n',
};

function read(changes = {}, warnings = []) {
  return readFolder(memoryFolder({ ...FILES, ...changes }), (warning) => warnings.push(warning)).case;
}
const changed = (name, from, to) => ({ [name]: FILES[name].replace(from, to) });
const doubles = (...numbers) => new Uint8Array(Float64Array.from(numbers).buffer);
const BINARY = changed('solver.inp', 'end', 'ip_file_type binary\nend');
const POINTS = [1, 0, 2.5, 1, 0.1, 2.5, 0.5, 0.2, 1, 0.5, 0.3, 1.25];

test('text lists variable by variable, and binary point by point', () => {
  expect([...read().initial]).toEqual(POINTS);
  expect([...read({ ...BINARY, 'initial.inp': doubles(0, 0.25, 0.5, 0.75, ...POINTS) }).initial]).toEqual(
    POINTS,
  );
});

test.each([
  ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['a byte-order mark', (text) => `\ufeff${text}`],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['big-endian UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
  ['tabs and blank lines', (text) => text.replaceAll(' ', '\t').replaceAll('\n', '\n\n')],
  ['comments', (text) => `// first\n${text.replaceAll('\n', ' # 1 end\n! more\n')}`],
  ['a title', (text) => text.replace('begin', 'We begin with 3 cases\nbegin')],
  ['capitals', (text) => text.toUpperCase()],
  ["Fortran's exponent", (text) => text.replace(/(\d)e/g, '$1D')],
  ['everything on one line', (text) => text.replaceAll('\n', ' ')],
])('files with %s give the same case', (_, save) => {
  const warnings = [];
  expect(
    read(Object.fromEntries(Object.entries(FILES).map(([name, text]) => [name, save(text)])), warnings),
  ).toEqual(read());
  expect(warnings).toEqual([]);
});

test.each([
  [{ 'solver.inp': undefined }, 'solver.inp: not found.'],
  [{ 'initial.inp': undefined }, 'initial.inp: not found.'],
  [
    changed('solver.inp', 'weno5', 'weno-5'),
    'solver.inp:8: unknown hyp_space_scheme "weno-5". Did you mean "weno5"?',
  ],
  [
    changed('solver.inp', 'ghost 3', 'ghost 2'),
    'solver.inp:5: ghost is 2, but hyp_space_scheme weno5 needs 3. Set ghost to 3.',
  ],
  [changed('solver.inp', '1.0e-3', '0,001'), 'solver.inp:6: dt: "0,001" has a decimal comma.'],
  [changed('solver.inp', ' 1.0e-3', ''), 'solver.inp:6: "dt" has no value.'],
  [changed('solver.inp', 'size 4', 'size 4 4'), 'solver.inp:4: size needs 1 value, but has 2.'],
  [changed('solver.inp', 'end', 'DT 2\nend'), 'solver.inp:10: "DT" is given twice, here and on line 6.'],
  [changed('solver.inp', 'end', ''), 'solver.inp:9: stops before "end".'],
  [changed('solver.inp', 'euler1d', 'euler2d'), 'solver.inp:2: model euler2d needs ndims 2, not 1.'],
  [
    changed('solver.inp', 'end', 'time_scheme rk\ntime_scheme_type 55\nend'),
    'solver.inp:11: unknown time_scheme_type "55".',
  ],
  [
    changed('boundary.inp', 'extrapolate', 'extrapolated'),
    'boundary.inp:4: unknown boundary type "extrapolated". Did you mean "extrapolate"?',
  ],
  [changed('boundary.inp', '2\n', '3\n'), 'boundary.inp:4: the file ends where zone 3 of 3 should be.'],
  [changed('boundary.inp', '0 -1', '1 -1'), 'boundary.inp:4: the axis must be at most 0, not 1.'],
  [changed('boundary.inp', '0 -1', '0 1'), 'boundary.inp: no zone covers the high face of axis 0'],
  [
    changed('initial.inp', /^.*\n/, ''),
    'initial.inp:3: holds 12 numbers, but size 4 with nvars 3 needs 16. Are the 4 grid coordinates missing?',
  ],
  [changed('initial.inp', '1.25', '1.25 7'), 'initial.inp:4: holds 17 numbers'],
  [changed('initial.inp', '0.2 ', 'nan '), 'initial.inp:3: "nan" is not a finite number.'],
  [changed('initial.inp', '0.25', '0.6'), 'initial.inp: the coordinates along axis 0 must increase'],
  [
    { 'initial.inp': doubles(0, 0.25, 0.5, 0.75, ...POINTS) },
    'initial.inp: is a binary file, not text. Set ip_file_type to binary',
  ],
  [BINARY, 'initial.inp: is text, not binary.'],
  [changed('solver.inp', 'size 4', 'size 4000000000000'), 'holds 16 numbers, but size 4000000000000'],
])('fault %#: %j', (changes, message) => {
  expect(() => read(changes)).toThrow(message);
});

test('an unknown keyword gives a warning, but a slip in the physics is refused', () => {
  const warnings = [];
  read(changed('physics.inp', 'gamma', 'colour'), warnings);
  expect(warnings).toEqual([expect.stringMatching(/^physics.inp:2: unknown keyword "colour" is not used/)]);
  expect(() => read(changed('physics.inp', 'gamma', 'gama'))).toThrow(
    'physics.inp:2: unknown keyword "gama" is not used. Did you mean "gamma"?',
  );
});

describe.each(Object.keys(FILES))('any %s gives a case or a clear error', (name) => {
  const survives = (contents) => {
    try {
      expect(read({ [name]: contents }).initial.length).toBeGreaterThan(0);
    } catch (error) {
      expect(error).toBeInstanceOf(ShocklineError);
      expect(error.message).toMatch(/^\w+\.inp(:\d+)?: [^\n]+$/);
    }
  };

  test('from random bytes', () => {
    fc.assert(fc.property(fc.uint8Array({ maxLength: 200 }), survives), { seed: 2, numRuns: 200 });
  });

  test('from changed words', () => {
    const odd = fc.constantFrom(
      '',
      '-1',
      '0',
      '1e999',
      '99999999999',
      '2.5',
      'end',
      'begin',
      '__proto__',
      'constructor',
      '#',
      '\n',
    );
    const edits = fc.array(fc.tuple(fc.nat(), fc.oneof(odd, fc.string())), { minLength: 1, maxLength: 3 });
    const words = FILES[name].split(/(\s+)/);
    const apply = (list) =>
      list.reduce((text, [at, word]) => text.with(at % text.length, word), words).join('');
    fc.assert(
      fc.property(edits, (list) => survives(apply(list))),
      { seed: 3, numRuns: 500 },
    );
  });
});

test('numbers are printed as C prints them', () => {
  expect([scientific(1234.56, 3), scientific(-1e-105, 1), scientific(0, 2, true)]).toEqual([
    '1.235E+03',
    '-1.0E-105',
    '+0.00E+00',
  ]);
  fc.assert(
    fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), (x) =>
      Object.is(Number(scientific(x)), x),
    ),
    { seed: 4 },
  );
});

test('a table is put on the grid in place of initial.inp', () => {
  const table = {
    ...changed('solver.inp', 'end', 'initial_table t.dat\ngrid_range 1 4\nend'),
    'initial.inp': undefined,
  };
  const { grid, initial } = read({ ...table, 't.dat': '# x rho m e\n0 1 0 2\n2 2 0 2\n8 5 0 2\n' });
  expect([...grid[0], ...initial.filter((_, i) => i % 3 === 0)]).toEqual([1, 2, 3, 4, 1.5, 2, 2.5, 3]);
  expect(() => read({ ...table, 't.dat': '0 1 0 2\n9 2 0\n' })).toThrow(
    't.dat:2: has 3 numbers, but a line needs',
  );
  expect(() => read({ ...table, 't.dat': '0 1 0 2\n3 2 0 2\n' })).toThrow('t.dat: the table covers 0 to 3');
});

test('an exact solution of another size is resampled', () => {
  const line = (factor) => Array.from({ length: 8 }, (_, i) => factor * (i - 0.5)).join(' ');
  const { exact } = read({
    ...changed('solver.inp', 'end', 'size_exact 8\nend'),
    'exact.inp': [1, 1, 2, 3].map(line).join('\n'),
  });
  expect([...exact].map((value) => Number(value.toFixed(12)) + 0)).toEqual([
    0, 0, 0, 2, 4, 6, 4, 8, 12, 6, 12, 18,
  ]);
});

test('a wall without a velocity is at rest', () => {
  expect(
    read({ 'boundary.inp': '2\nslip-wall 0 1 0 0\nnoslip-wall 0 -1 0 0\n' }).boundaries.map(
      ({ velocity }) => velocity,
    ),
  ).toEqual([[0], [0]]);
});

test('a viscosity under the name of an Euler model acts, with a word, unless HyPar is matched', () => {
  const viscous = changed('physics.inp', 'end', 'Re 100\nend');
  function viscosityOf(changes) {
    const warnings = [];
    const { setup } = readFolder(memoryFolder({ ...FILES, ...changes }), (text) => warnings.push(text));
    return [setup.spec.equations.viscosity?.coefficient, warnings.join('\n')];
  }
  expect(viscosityOf(viscous)).toEqual([
    0.01,
    expect.stringMatching(/^physics.inp:4: corrected.*euler1d passes over Re/),
  ]);
  expect(viscosityOf({ ...viscous, ...changed('solver.inp', 'end', 'match_hypar yes\nend') })).toEqual([
    undefined,
    expect.stringMatching(/^physics.inp:4: as in HyPar, euler1d passes over Re/),
  ]);
});

test('a clone of a case is judged like the case', async () => {
  const leftover = read(changed('physics.inp', 'end', 'Pr 0.5\nend'));
  const warnings = [];
  await run(structuredClone(leftover), { backend: 'cpu', onWarning: (text) => warnings.push(text) });
  expect(warnings.join()).toMatch(/Pr has no effect without a positive Re/);
  await expect(run({ ...leftover, origin: undefined }, { onWarning() {} })).rejects.toThrow(
    /Pr has no effect/,
  );
});
