import { expect, test } from 'vitest';
import { parseStl, stlText } from '../../src/formats/stl/stl.js';
import { surfaceOf } from '../../src/geometry/surface.js';
import { bodyOf, box } from '../support/bodies.js';
import { memoryFile } from '../support/folders.js';

const CUBE = box([0, 0, 0], [1, 2, 3]);
const SURFACE = surfaceOf(bodyOf(CUBE));
const TEXT = [...stlText(SURFACE)].join('');

function binary(count: number = 12, title: string = '', colour: number = 0): Buffer {
  const records = SURFACE.flatMap(({ normal, corners }) => [
    Float32Array.from([normal, ...corners].flat()),
    Uint16Array.of(colour),
  ]);
  const numbers = [Uint32Array.of(count), ...records].map(({ buffer }) => Buffer.from(buffer));
  return Buffer.concat([Buffer.from(title.padEnd(80), 'latin1'), ...numbers]);
}

const followed = (start: string | Buffer, end: string | Buffer): Buffer =>
  Buffer.concat([Buffer.from(start), Buffer.from(end)]);

function read(contents: string | Buffer): { vertices: number[]; warnings: string[] } {
  const warnings: string[] = [];
  const { vertices } = parseStl(memoryFile('a.stl', contents, 61), (problem) => warnings.push(problem));
  return { vertices: Array.from(vertices), warnings };
}

const ONCE = { vertices: CUBE.flat(2), warnings: [] };
const TWICE = { vertices: [...CUBE, ...CUBE].flat(2), warnings: [] };

test.each([
  '',
  'left wing 2',
  'facet',
  'facet normal 0 0 1',
  'my endsolid vertex outer loop',
  '#1 ! 50% // x',
  'Geh\xe4use \x83\x85\xff',
  'part\0\0\x01',
  'x'.repeat(5000),
])('a solid may have name %#', (name) => {
  const named = Buffer.from(TEXT.replaceAll('body', name), 'latin1');
  expect(read(named)).toEqual(ONCE);
  expect(read(followed(named, named))).toEqual(TWICE);
});

test.each([
  ['text in upper case', TEXT.toUpperCase()],
  ['text on one line', TEXT.replaceAll('body', '#1').replaceAll('\n', ' ')],
  ['text with returns', TEXT.replaceAll('\n', '\r')],
  ['text in UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['text with comments', `# a solid\n${TEXT.replaceAll('endloop', 'endloop // facet')}`],
  ['text with "end solid"', TEXT.replace('endsolid', 'end solid')],
  ['text with padding', followed(TEXT, '\x1a\0\0\0SolidWorks facet count 12')],
  ['text with normals that are no numbers', TEXT.replace(/normal.*/g, 'normal -1.#IND00 nan inf')],
  ['text without normals', TEXT.replace(/normal.*/g, '')],
  ['a binary title that looks like text', binary(12, 'solid a\nfacet normal 0 0 1\n')],
  ['that title and a line end', followed(binary(12, 'solid a'), '\r\n')],
  ['colours', binary(12, 'COLOR=\xff\x80\0\xff', 0xfc1f)],
  ['zeros after the facets', followed(binary(), Buffer.alloc(340))],
  ['ones after the facets', followed(binary(), Buffer.alloc(340, 0xff))],
  ['words after the facets', followed(binary(), 'endsolid of some part\n'.repeat(40))],
])('STL may have %s', (_, contents) => {
  expect(read(contents)).toEqual(ONCE);
});

test.each([0, 5, 0xffffffff])('a count of %d gives way to the facets, with a warning', (count) => {
  expect(read(followed(binary(count), Buffer.alloc(120)))).toEqual({
    vertices: ONCE.vertices,
    warnings: [`counts ${count} facets, but holds 12. All of them are used.`],
  });
});

test('binary files that were joined give all their facets', () => {
  expect(read(followed(binary(), binary()))).toEqual(TWICE);
});

test.each([
  ['', 'a.stl:1: is empty.'],
  [binary(24), 'a.stl: counts 24 facets, but has room for 12.'],
  [binary(12, 'solid a').subarray(0, -1), 'a.stl: counts 12 facets, but has room for 11.'],
  [`${TEXT}solid next\n`, 'a.stl:87: stops before "endsolid".'],
  [TEXT.replace('body', 'endsolid').replace('endsolid body', ''), 'a.stl:85: stops before "endsolid".'],
  [TEXT.replaceAll('\n', '\r\n').slice(0, -30), 'a.stl:84: has "endl" where STL needs "endloop".'],
])('a file that is cut short is refused, %#', (contents, message) => {
  expect(() => read(contents)).toThrow(message);
});
