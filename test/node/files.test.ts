import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { contents, preloading, scratch, shockline } from '../support/folders.js';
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
  expect(shockline(folder, ['init', 'sod'], refusing(['EPERM', 'EACCES', 'EBUSY'])).status).toBe(0);
  expect(readdirSync(folder)).toEqual(['sod.ts']);
});

test('one that stays refused is a clear error, and leaves the old file', SLOW, () => {
  const folder = scratch();
  shockline(folder, ['init', 'sod']);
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
