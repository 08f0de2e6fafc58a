// Remakes the pictures of the gallery and the tutorial, by running the commands that those pages show.
// Usage, after a build: node scripts/gallery.mjs [NAME ...]. Without names it remakes all.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { PICTURES } from './pictures.mjs';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const CLI = join(ROOT, 'dist/cli/main.js');

function remake({ name, folder, commands }) {
  const cwd = mkdtempSync(join(tmpdir(), 'shockline-gallery-'));
  try {
    cpSync(join(ROOT, 'examples'), join(cwd, 'examples'), { recursive: true });
    cpSync(join(ROOT, 'examples/tutorial.ts'), join(cwd, 'tutorial.ts'));
    for (const command of commands) {
      console.log('shockline', ...command);
      // The pictures are in double precision, even where there is a GPU.
      const args = ['run', 'uq'].includes(command[0]) ? [...command, '--backend', 'cpu'] : command;
      execFileSync(process.execPath, [CLI, ...args], { cwd, stdio: ['ignore', 'ignore', 'inherit'] });
    }
    cpSync(join(cwd, `${name}.png`), join(ROOT, folder, `${name}.png`));
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

const known = PICTURES.map(({ name }) => name);
const wanted = process.argv.length > 2 ? process.argv.slice(2) : known;
const unknown = wanted.find((name) => !known.includes(name));
if (unknown !== undefined) {
  console.error(`There is no picture "${unknown}". Choose from: ${known.join(', ')}.`);
  process.exit(1);
}
for (const picture of PICTURES) if (wanted.includes(picture.name)) remake(picture);
