import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseClassic } from '../../src/formats/netcdf/classic.js';
import { fromFile } from '../../src/index.js';
import { ROOT, scratch } from '../support/folders.js';

const fixture = (name: string): string => join(ROOT, 'test/fixtures/data', name);
/** What make.py puts in the fixtures, for x and y from 0 to 2. */
const exact = (x: number, y: number): number => 100 + 10 * x + y + x * y;
const GAP = 'has a missing value at or next to x = 2, y = 2';

function saved(contents: string | Uint8Array, name: string = 'bed.txt'): string {
  const path = join(scratch(), name);
  writeFileSync(path, contents);
  return path;
}

function expectBed(bed: (x: number, y: number) => number): void {
  expect([bed(0, 0), bed(0.25, 1.5), bed(2, 0.5)]).toEqual([exact(0, 0), exact(0.25, 1.5), exact(2, 0.5)]);
}

function expectBedWithGap(bed: (x: number, y: number) => number): void {
  expectBed(bed);
  expect(() => bed(2, 2)).toThrow(GAP);
}

describe('an Esri grid', () => {
  const GRID =
    'ncols 3\nnrows 3\nxllcorner -0.5\nyllcorner -0.5\ncellsize 1\nNODATA_value 0\n102 114 0\n101 112 123\n100 110 120\n';

  test.each([
    ['its corner', GRID],
    ['its centre', GRID.replaceAll('corner -0.5', 'center 0')],
    ['upper case and CRLF', GRID.toUpperCase().replaceAll('\n', '\r\n')],
    ['dx and dy', GRID.replace('cellsize 1', 'dx 1\ndy 1')],
    ['wrapped rows', GRID.replace('0\n101 ', '0 101\n')],
    ['decimal commas', GRID.replaceAll('.', ',')],
    ['nan for no data', GRID.replaceAll(' 0\n', ' nan\n')],
    ['the default mark', GRID.replace('NODATA_value 0\n102 114 0', '102 114 -9999')],
  ])('may have %s', (_, text) => expectBedWithGap(fromFile(saved(text))));

  test('may have oblong cells', () => {
    const bed = fromFile(saved(GRID.replace('cellsize 1', 'dx 1\ndy 3')));
    expect(bed(1, 4)).toBe(exact(1, 1));
  });

  test.each([
    [GRID.slice(0, -4), 'has 8 values, but 3 by 3 cells need 9. Is it cut short?'],
    [`${GRID}1`, 'has 10 values'],
    [GRID.replace('yllcorner -0.5\n', ''), 'must give either yllcorner or yllcenter'],
    [GRID.replace('112', 'l12'), ':8: "l12" is not a finite number'],
  ])('is refused, %#', (text, message) => expect(() => fromFile(saved(text))(0, 0)).toThrow(message));
});

describe('a GeoTIFF', () => {
  test.each(['tiled', 'packed', 'vertical', 'points', 'south-up', 'masked'])('may be %s', (name) =>
    expectBedWithGap(fromFile(fixture(`${name}.tif`))),
  );

  test('is refused where it would be misread', () => {
    expect(() => fromFile(fixture('rotated.tif'))(0, 0)).toThrow(/is rotated.*gdalwarp/);
    expect(() => fromFile(fixture('predicted.tif'))(0, 0)).toThrow(/big-endian.*gdal_translate/);
    const bytes = readFileSync(fixture('points.tif'));
    expect(() => fromFile(saved(bytes.subarray(0, -4)))(0, 0)).toThrow('cut short');
    const path = saved(bytes);
    writeFileSync(`${path}.aux.xml`, '<PAMRasterBand band="1"><Scale>0.1</Scale></PAMRasterBand>');
    expect(() => fromFile(path)(0, 0)).toThrow('in an .aux.xml file');
  });

  test('that is large is read in tiles, which meet without a seam', () => {
    const bed = fromFile(fixture('large.tif'));
    expectBed(bed);
    expect([bed(1, 1), bed(1.5, 1.25)]).toEqual([exact(1, 1), exact(1.5, 1.25)]);
    expect(() => bed(4488, -511)).toThrow('has a missing value');
    expect(() => bed(4490, 0)).toThrow('whose points run from -511 to 4488');
  });
});

describe('NetCDF', () => {
  const path = fixture('types.nc');

  test.each(['i1', 'u1', 'i2', 'u2', 'i4', 'u4', 'i8', 'u8', 'f4', 'f8', 'Höhe', 'Ho\u0308he'])(
    'has a gap where nothing was written to %s',
    (variable) => expectBedWithGap(fromFile(path, { variable })),
  );

  test.each(['in_metres', 'as_stored', 'as_reals'])('may give a valid range %s', (variable) =>
    expectBedWithGap(fromFile(path, { variable })),
  );

  test('has unsigned bytes, one of which equals the default fill', () =>
    expectBed(fromFile(path, { variable: 'unsigned' })));

  test('may have its data beyond 4 GiB', () => {
    const [bytes, shift] = [readFileSync(path), 5 * 2 ** 30];
    // The last variable is "section". Its offset ends the header, and its nine floats end the file.
    const offset = Buffer.alloc(8);
    offset.writeBigUInt64BE(BigInt(bytes.length - 36));
    bytes.writeBigUInt64BE(BigInt(bytes.length - 36 + shift), bytes.lastIndexOf(offset));
    const { variables } = parseClassic({
      name: 'far.nc',
      bytes: bytes.length + shift,
      chunks: () => [bytes],
      read: (target, position) => {
        expect(position < bytes.length - 36 || position > shift).toBe(true);
        bytes.copy(target, 0, position % shift);
      },
    });
    expect([...variables.at(-1).read({ start: [0, 2], size: [3, 1] })]).toEqual([100, 110, 120]);
  });
});

test('what is positive downwards must be asked for as an elevation or as a depth', () => {
  for (const [name, variable] of [
    ['types.nc', 'depth'],
    ['soundings.tif', undefined],
  ]) {
    expect(() => fromFile(fixture(name), { variable })(0, 0)).toThrow('is positive downwards');
    expectBed(fromFile(fixture(name), { variable, as: 'elevation' }));
    expect(fromFile(fixture(name), { variable, as: 'depth' })(0, 0)).toBe(-100);
  }
  const section = (as?: 'elevation') => fromFile(fixture('types.nc'), { variable: 'section', as })(1, -2);
  expect(() => section()).toThrow('"z" is a depth');
  expect(section('elevation')).toBe(exact(1, 2));
  expect(() => fromFile(fixture('tiled.tif'), { as: 'elevation' })(0, 0)).toThrow('"as" has no meaning');
});

test.each(['f2', 'f16', 'f8', 'i1', 'i2', 'u4', 'u8'])('an array of NumPy may hold %s', (type) => {
  const coordinates = [
    [0, 1, 2],
    [2, 1, 0],
  ];
  expectBed(fromFile(fixture(`${type}.npy`), { order: 'yx', coordinates }));
});

describe('a table of terrain', () => {
  const rows = (last: string): string =>
    [0, 1, 2]
      .flatMap((y) => [0, 1, 2].map((x) => (x + y < 4 ? `${y},${x},${exact(x, y)}\n` : last)))
      .join('');
  const table = (mark: string | number): string => saved(`y,x,z\n${rows(`2,2,${mark}\n`)}`);

  test.each([-9999, -999.9, -32768, 99999, 1e20, -3.4028235e38, 1.70141e38, 'NaN', ''])(
    'may mark a gap with %j',
    (mark) => expectBedWithGap(fromFile(table(mark))),
  );

  test('may leave a point out', () => expectBedWithGap(fromFile(saved(`y,x,z\n${rows('')}`))));

  test("takes the user's marks in place of the usual ones", () => {
    expectBedWithGap(fromFile(table(0), { missing: 0 }));
    expect(() => fromFile(table(-9999))(2, 2)).toThrow(/If -9999 is a true value.*\{ missing: \[\] \}/);
    expect(fromFile(table(-9999), { missing: [] })(2, 2)).toBe(-9999);
  });

  test.each([
    [[-9000, -9600, -9999], -9999],
    [[1e5, 1e5, 99999], 99999],
    [[1e19, 1e19, 1e20], 1e20],
  ])('keeps the true values %j', (values, last) => {
    expect(fromFile(saved(values.map((value, x) => `${x} ${value}\n`).join('')))(2)).toBe(last);
  });

  test('is not transposed, whatever follows its header', () => {
    const numbers = rows('2,2,126\n');
    for (const head of ['# y x z\n# in metres', '# columns: y x z', 'y,x,z\n# A bay\nnorth,east,m'])
      expectBed(fromFile(saved(`${head}\n${numbers}`)));
    const unclear = saved(`# northing easting bed elevation\n${numbers}`);
    expect(() => fromFile(unclear)(0, 0)).toThrow('Name the columns');
    expectBed(fromFile(unclear, { names: ['y', 'x', 'bed'] }));
  });
});
