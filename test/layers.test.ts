import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { times } from '../src/arrays.js';
import { ROOT, scratch } from './support/folders.js';

test.each([
  [{ 'case/a.ts': "import type { B } from '../models/b.js';" }, 'models/ is not below case/'],
  [{ 'driver/a.ts': "await import('../cli/b.js');" }, 'cli/ is not below driver/'],
  [
    { 'case/a.ts': "export * from './b.js';", 'case/b.ts': "import './a.js';" },
    'a circle: case/a.ts -> case/b.ts',
  ],
  [{ 'extras/a.ts': '' }, 'is in no layer'],
  [Object.fromEntries(times(21, (i) => [`case/${i}.ts`, ''])), 'case/: has 21 files'],
])('the check of the layers finds fault %#', (files, message) => {
  const root = scratch();
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  const { status, stderr } = spawnSync(process.execPath, [join(ROOT, 'scripts/check-layers.mjs'), root]);
  expect([status, `${stderr}`]).toEqual([1, expect.stringContaining(message)]);
});
