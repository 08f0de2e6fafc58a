import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { CHECKPOINT } from '../../src/driver/checkpoints/format.js';
import { binary, binaryBlock, npy, tecplot } from '../../src/formats/array-output.js';
import { parseRankBlocks, rankBlocks } from '../../src/formats/hypar/rank-blocks.js';
import { parseResult } from '../../src/formats/hypar/result-file.js';
import { parseNpy } from '../../src/formats/npy-input.js';
import { parseStl, stlText } from '../../src/formats/stl/stl.js';
import { surfaceOf } from '../../src/geometry/surface.js';
import { parseBinaryArray } from '../../src/importers/hypar/array-file.js';
import { faceDataFile, parseFaceData } from '../../src/importers/hypar/face-data.js';
import { parseGridTable } from '../../src/importers/hypar/table-file.js';
import { ShocklineError } from '../../src/index.js';
import { wholeData } from '../../src/mesh/grid-array.js';
import { parseArchive } from '../../src/node/archive.js';
import { parseRecord, recordText } from '../../src/results/record.js';
import { parseStudyRecord } from '../../src/studies/uq/result-files.js';
import { bodyOf, sphere } from '../support/bodies.js';
import { distance } from '../support/cases.js';
import { memoryFile, ROOT } from '../support/folders.js';

const joined = (pieces) => Buffer.concat([...pieces].map((piece) => Buffer.from(piece)));
const packed = (...arrays) => joined(arrays.map((array) => new Uint8Array(array.buffer)));

const BALL = surfaceOf(bodyOf(sphere(1, 0)));
const STL_TEXT = joined(stlText(BALL));
const STL_BINARY = Buffer.concat([
  Buffer.from('solid, though binary'.padEnd(80)),
  packed(
    Int32Array.of(8),
    ...BALL.flatMap(({ normal, corners }) => [
      Float32Array.from([normal, ...corners].flat()),
      new Uint16Array(1),
    ]),
  ),
]);

const GRID = {
  grid: [Float64Array.of(10, 11, 12), Float64Array.of(20, 21)],
  nvars: 1,
  values: Float64Array.of(0, 1, 2, 3, 4, 5),
};

const WALL = { type: 'thermal-slip-wall', axis: 1, side: 'high' };
const SHAPE = { size: [3, 9], nvars: 4 };
const wallBlock = (rank, width, values) =>
  packed(Int32Array.of(rank, 4, width, 2), Float64Array.of(0, 5, ...values));
const WALL_FILE = Buffer.concat([wallBlock(1, 2, [2, 3, 5, 6]), wallBlock(0, 1, [1, 4])]);

test('STL gives the same surface as text and in binary', () => {
  for (const contents of [STL_TEXT, STL_BINARY]) {
    const { vertices, normals } = parseStl(memoryFile('a.stl', contents));
    expect([...vertices]).toEqual(BALL.flatMap(({ corners }) => corners.flat().map((x) => x + 0)));
    expect(
      distance(
        normals,
        BALL.flatMap(({ normal }) => normal),
      ),
    ).toBeLessThan(1e-7);
  }
});

test.each([
  [STL_BINARY.subarray(0, 300), 'a.stl: counts 8 facets, but has room for 4.'],
  [STL_TEXT.subarray(0, -15), 'a.stl:57: stops before "endsolid".'],
  [`${STL_TEXT}`.replace('endloop', 'vertex 0 0 0'), 'a.stl:7: has "vertex" where STL needs "endloop".'],
])('STL fault %#', (contents, message) => {
  expect(() => parseStl(memoryFile('a.stl', contents))).toThrow(message);
});

test("the blocks of a wall's ranks are joined, in any order", () => {
  const data = parseFaceData(memoryFile('wall.dat', WALL_FILE), WALL, SHAPE);
  expect(data).toEqual({ times: [0, 5], levels: [Float64Array.of(1, 2, 3), Float64Array.of(4, 5, 6)] });
  expect(
    parseFaceData(memoryFile('one.dat', joined(faceDataFile(WALL, data, SHAPE.size))), WALL, SHAPE),
  ).toEqual(data);
  expect(() => parseFaceData(memoryFile('wall.dat', wallBlock(0, 1, [1, 4])), WALL, SHAPE)).toThrow(
    'do not fit together as a face of size 3',
  );
});

test("ranks' blocks have HyPar's order, and the last takes what is left over", () => {
  const files = rankBlocks(GRID, [2, 2], 2).map(joined);
  expect(files).toEqual([
    packed(Float64Array.of(10, 20, 0, 11, 12, 20, 1, 2)),
    packed(Float64Array.of(10, 21, 3, 11, 12, 21, 4, 5)),
  ]);
  const read = (iproc) =>
    parseRankBlocks(
      files.map((bytes) => memoryFile('part', bytes)),
      { size: [3, 2], nvars: 1 },
      iproc,
    );
  expect(wholeData(read([2, 2]))).toEqual(GRID);
  expect(() => read([1, 2])).toThrow('part: has 64 bytes, but size 3 2 with nvars 1 and iproc 1 2 needs 56.');
});

test('Tecplot output reads back', () => {
  expect(parseResult(memoryFile('op.dat', joined(tecplot(GRID))))).toEqual(GRID);
});

describe.each([
  ['text STL', STL_TEXT, parseStl],
  ['binary STL', STL_BINARY, parseStl],
  ['a binary solution', joined(binary(GRID)), parseResult],
  ['a Tecplot solution', joined(tecplot(GRID)), parseResult],
  [
    'a binary initial state',
    joined(binaryBlock(GRID)),
    (file) => wholeData(parseBinaryArray(file, { size: [3, 2], nvars: 1 })),
  ],
  [
    'a record',
    joined(recordText({ variables: ['u'], medium: {}, outputs: [{ file: 'op.bin', step: 1, time: 2 }] })),
    parseRecord,
  ],
  [
    'a checkpoint',
    readFileSync(join(ROOT, 'test/fixtures/version-1/checkpoint.shockline')),
    (file) =>
      parseArchive({ ...CHECKPOINT, upgrade: (old) => ({ ...old, identity: {}, evaluations: {} }) }, file),
  ],
  [
    'the record of a study',
    readFileSync(join(ROOT, 'test/fixtures/version-1/study/case.uq/study.json')),
    parseStudyRecord,
  ],
  ['an array of NumPy', joined(npy(GRID)), parseNpy],
  ['wall data', WALL_FILE, (file) => parseFaceData(file, WALL, SHAPE)],
  [
    'a table',
    Buffer.from('0 0 1\n1 0 2\n0 1 3\n1 1 4\n'),
    (file) => parseGridTable(file, { ndims: 2, nvars: 1 }),
  ],
])('damaged %s', (_, contents, parse) => {
  test('gives a value or a clear error', () => {
    const edits = fc.array(fc.tuple(fc.nat(contents.length - 1), fc.nat(255)), { maxLength: 4 });
    const property = fc.property(
      edits,
      fc.option(fc.nat(contents.length), { nil: undefined, freq: 2 }),
      (changes, end) => {
        const bytes = Uint8Array.from(contents);
        for (const [at, byte] of changes) bytes[at] = byte;
        try {
          expect(parse(memoryFile('file', bytes.subarray(0, end)))).toBeTypeOf('object');
        } catch (error) {
          expect(error).toBeInstanceOf(ShocklineError);
        }
      },
    );
    fc.assert(property, { seed: 5, numRuns: 400 });
  });
});
