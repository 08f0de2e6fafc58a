import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { contents, filesIn, galleryCase, preloading, scratch, shockline } from '../support/folders.js';
import { SLOW } from '../support/tags.js';

/** Makes the first renames fail with some codes, as on Windows while another program holds the target. */
const refusing = (codes) =>
  preloading(`
    const [fs, codes] = [require('node:fs'), ${JSON.stringify(codes)}];
    const rename = fs.renameSync;
    fs.renameSync = (...paths) => {
      if (codes.length === 0) return rename(...paths);
      throw Object.assign(new Error('refused'), { code: codes.shift(), syscall: 'rename' });
    };
    require('node:module').syncBuiltinESMExports();`);

test('a rename that is refused for a moment is tried again', () => {
  const folder = scratch();
  expect(
    shockline(folder, ['init', 'sod', '--no-types'], refusing(['EPERM', 'EACCES', 'EBUSY'])).status,
  ).toBe(0);
  expect(readdirSync(folder)).toEqual(['sod.ts']);
});

test('a checkpoint and its results are set aside across file systems too', () => {
  const folder = galleryCase('sod');
  const run = ['run', 'case.ts', '--backend', 'cpu', '--checkpoint-every', '0'];
  shockline(folder, run);
  const before = filesIn(join(folder, 'case.out'), /^op/);
  const withoutLinks = preloading(`
    require('node:fs').linkSync = () => {
      throw Object.assign(new Error('refused'), { code: 'EXDEV', syscall: 'link' });
    };
    require('node:module').syncBuiltinESMExports();`);
  expect(shockline(folder, [...run, '--format', 'npy'], withoutLinks).status).toBe(0);
  expect(filesIn(join(folder, 'case.out'), /^op.*bin/)).toEqual(before);
});

test('one that stays refused is a clear error, and leaves the old file', SLOW, () => {
  const folder = scratch();
  shockline(folder, ['init', 'sod', '--no-types']);
  shockline(folder, ['run', 'sod.ts']);
  writeFileSync(join(folder, 'held.svg'), 'old');
  const { stderr } = shockline(
    folder,
    ['plot', 'sod.ts', '-o', 'held.svg'],
    refusing(Array(100).fill('EBUSY')),
  );
  expect(stderr).toBe('error: cannot write held.svg: another program holds it.\n');
  expect([`${contents(folder, 'held.svg')}`, readdirSync(folder)]).toEqual([
    'old',
    ['held.svg', 'sod.out', 'sod.ts'],
  ]);
});
