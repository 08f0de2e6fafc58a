import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { times } from '../../src/arrays.js';
import { bytesOf, npyHeader } from '../../src/formats/array-output.js';
import { parseNpy } from '../../src/formats/npy-input.js';
import { writeAtomically } from '../../src/node/files.js';
import { distance } from '../support/cases.js';
import {
  contents,
  copyOf,
  galleryCase,
  interrupted,
  memoryFile,
  scratch,
  shockline,
  valuesIn,
} from '../support/folders.js';
import { SLOW } from '../support/tags.js';

const TRAIN = [
  'rom',
  'train',
  'case.ts',
  '--backend',
  'cpu',
  '--outputs',
  '6',
  '--hidden',
  '8',
  '--modes',
  '8',
  '--iterations',
];
const FINE = { status: 0, stderr: '' };
const isPicture = (folder, name) => `${contents(folder, name).subarray(1, 4)}` === 'PNG';
const saveNpy = (folder, name, shape, values) =>
  writeAtomically(join(folder, name), [...npyHeader(shape, false), bytesOf(Float64Array.from(values))]);

test.each([
  ['rom-burgers-1d', ['cells=40'], ['a=0.8', 'w=1']],
  ['rom-burgers-2d', ['cells=12'], ['a=0.8', 'w=1']],
  ['rom-two-stream', ['cells=16,16', 'end=1'], ['T=1', 'k=1.1']],
  ['rom-bubble', ['cells=12', 'end=10'], ['warming=0.55', 'radius=155']],
])('%s trains, predicts and is tested, with pictures', SLOW, (name, changes, values) => {
  const folder = galleryCase(name);
  const [fixed, chosen] = [changes, values].map((list) => list.flatMap((setting) => ['--set', setting]));
  for (const args of [
    [...TRAIN, '50', '--runs', '4', ...fixed],
    ['rom', 'predict', 'case.rom', ...chosen],
    ['plot', 'case.rom/prediction', '-o', 'a.svg'],
    ['rom', 'test', 'case.ts', '--backend', 'cpu', '--grid', '3', ...fixed],
  ])
    expect(shockline(folder, args)).toMatchObject(FINE);
  expect(
    ['latent', 'errors', 'prediction/latent'].map((picture) => isPicture(folder, `case.rom/${picture}.png`)),
  ).toEqual([true, true, true]);
  expect(`${contents(folder, 'a.svg')}`).toMatch(/role-band|deviation of/);
  expect(
    `${contents(folder, 'case.rom/errors.csv')}`
      .trim()
      .split('\n')
      .map((row) => row.split(',')[2])
      .join(''),
  ).toBe('trained101000101');
});

test('after SIGINT, --resume gives the model of an unbroken training', SLOW, async () => {
  const folder = galleryCase('rom-burgers-1d');
  const args = [...TRAIN, '1000', '--runs', '5', '--set', 'cells=40'];
  shockline(folder, [...args, '--out', 'whole']);
  expect(
    await interrupted(
      folder,
      [...args, '--checkpoint-every', '1'],
      'case.rom/checkpoint.shockline',
      'SIGINT',
    ),
  ).toEqual([130, null]);
  expect(shockline(folder, [...args, '--resume'])).toMatchObject(FINE);
  expect(contents(folder, 'case.rom/model.shockline').equals(contents(folder, 'whole/model.shockline'))).toBe(
    true,
  );
});

test('snapshots from elsewhere train a model that predicts in their layout', SLOW, () => {
  const folder = scratch();
  const field = (rate) =>
    times(11, (n) => times(3, (j) => times(5, (i) => [Math.exp((-rate * n) / 5) * (i + 1), rate * j]))).flat(
      3,
    );
  const rates = [0.5, 0.75, 1, 1.25, 1.5];
  saveNpy(folder, 'x.npy', [5, 11, 3, 5, 2], rates.flatMap(field));
  saveNpy(folder, 'p.npy', [5, 1], rates);
  const args = [
    'rom',
    'train',
    'x.npy',
    '--parameters',
    'p.npy',
    '--names',
    'rate',
    '-v',
    'u,v',
    '--end',
    '2',
    '--latent',
    '2',
  ];
  expect(shockline(folder, [...args, '--iterations', '800'])).toMatchObject(FINE);
  expect(
    shockline(folder, ['rom', 'predict', 'x.rom', '--set', 'rate=0.9', '--format', 'npy', '--out', '.']),
  ).toMatchObject(FINE);
  const [{ shape, values }, spread] = ['prediction.npy', 'spread.npy'].map((name) =>
    parseNpy(memoryFile(name, contents(folder, name))),
  );
  expect([shape, spread.shape]).toEqual(Array(2).fill([11, 3, 5, 2]));
  expect(distance(values, field(0.9))).toBeLessThan(0.05);
  expect(shockline(folder, [...args, '--runs', '9']).stderr).toMatch(/unknown option for snapshots "runs"/);
  saveNpy(folder, 'p.npy', [4, 1], rates.slice(1));
  expect(shockline(folder, args).stderr).toMatch(
    /p.npy: has the shape \(4, 1\), but needs a row for each of 5 runs/,
  );
});

test('a model and a training of version 1 open, and a damaged or mismatched one is refused', () => {
  const folder = copyOf('test/fixtures/version-1/rom');
  const predict = (...flags) =>
    shockline(folder, ['rom', 'predict', 'case.rom', '--times', '0.1', '--out', '.', ...flags]);
  expect(predict('--set', 'height=1.5')).toMatchObject(FINE);
  expect(
    distance(valuesIn(contents(folder, 'op_00000.bin')), valuesIn(contents(folder, 'expected.bin'))),
  ).toBeLessThan(1e-12);
  expect(predict('--set', 'height=3')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('outside the trained range'),
  });
  expect(predict('--set', 'heigth=1.5').stderr).toMatch(/Did you mean "height"/);
  expect(shockline(folder, ['rom', 'test', 'case.ts', '--set', 'end=1']).stderr).toMatch(
    /was trained on another case/,
  );
  expect(shockline(folder, ['rom', 'train', 'case.ts', '--resume', '--iterations', '150'])).toMatchObject(
    FINE,
  );
  const bytes = contents(folder, 'case.rom/model.shockline');
  writeFileSync(
    join(folder, 'case.rom/model.shockline'),
    bytes.toString('latin1').replace('"version":2', '"version":3'),
    'latin1',
  );
  expect(predict().stderr).toMatch(/model.shockline: has version 3/);
  bytes[bytes.length - 100] ^= 1;
  writeFileSync(join(folder, 'case.rom/model.shockline'), bytes);
  expect(predict().stderr).toMatch(/model.shockline: is damaged or cut short/);
});

test(
  'a prediction removes the files that only the one before it has, and no other work is replaced',
  SLOW,
  () => {
    const folder = copyOf('test/fixtures/version-1/rom');
    const predict = (...flags) =>
      shockline(folder, ['rom', 'predict', 'case.rom', '--set', 'height=1.5', ...flags]);
    predict('--times', '0.05,0.1');
    expect(predict('--times', '0.1', '--samples', '0')).toMatchObject(FINE);
    expect(readdirSync(join(folder, 'case.rom/prediction'))).toEqual([
      'latent.png',
      'op_00000.bin',
      'run.json',
    ]);
    predict('--format', 'npy');
    expect(predict('--format', 'npy', '--samples', '0')).toMatchObject(FINE);
    expect(readdirSync(join(folder, 'case.rom/prediction'))).not.toContain('spread.npy');
    shockline(folder, ['run', 'case.ts']);
    expect(predict('--out', 'case.out').stderr).toContain('holds the solutions of a run');
    expect(shockline(folder, ['run', 'case.ts', '--out', 'case.rom']).stderr).toContain('holds a training');
  },
);
