import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { times } from '../src/arrays.js';
import { ROOT, scratch } from './support/folders.js';

test.each([
  [{ 'spec/a.ts': "import type { B } from '../physics/b.js';" }, 'physics/ is not below spec/'],
  [{ 'driver/a.ts': "await import('../cli/b.js');" }, 'cli/ is not below driver/'],
  [
    { 'spec/a.ts': "export * from './b.js';", 'spec/b.ts': "import './a.js';" },
    'a circle: spec/a.ts -> spec/b.ts',
  ],
  [{ 'extras/a.ts': '' }, 'is in no layer'],
  [Object.fromEntries(times(21, (i) => [`spec/${i}.ts`, ''])), 'spec/: has 21 files'],
])('the check of the layers finds fault %#', (files, message) => {
  const root = scratch();
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  const { status, stderr } = spawnSync(process.execPath, [join(ROOT, 'scripts/check-layers.mjs'), root]);
  expect([status, `${stderr}`]).toEqual([1, expect.stringContaining(message)]);
});
