import { execFile } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { Command } from 'commander';
import { expect, test } from 'vitest';
import { PICTURES } from '../scripts/pictures.mjs';
import { program } from '../src/cli/program.js';
import { wordsOf } from '../src/cli/words.js';
import { CLI, ROOT, scratch } from './support/folders.js';
import {
  CODE,
  commandsIn,
  obstacleOf,
  programOf,
  SHELL,
  type Snippet,
  snippetsIn,
} from './support/snippets.js';
import { SLOW } from './support/tags.js';

const PAGES = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)]
  .filter((page) => page.endsWith('.md'))
  .map((page): [string, Snippet[]] => [page, snippetsIn(readFileSync(join(ROOT, page), 'utf8'))]);

/** Short runs would only wait for the C compiler. */
const ENV = { ...process.env, SHOCKLINE_ENGINE: 'wasm' };

/** Takes the module snippet.ts through its first two steps, as `shockline run` would. */
const FIRST_STEPS = `import { runJob } from 'shockline';
const stop = { pauseEvery: 2, onPause: ({ members: [{ step }] }) => step >= 2 && process.exit(0) };
await runJob('snippet.ts', { callbacks: [stop] });`;

/** Runs the blocks of a page in turn, in one folder. A warning is a failure too. */
async function runAll(page: string, snippets: readonly Snippet[]): Promise<void> {
  const cwd = scratch();
  cpSync(join(ROOT, 'examples/gallery'), cwd, { recursive: true });
  cpSync(join(ROOT, 'examples/sod'), join(cwd, 'my-hypar-case'), { recursive: true });
  writeFileSync(join(cwd, 'first-steps.ts'), FIRST_STEPS);
  for (const snippet of snippets) {
    for (const name of snippet.directives.file) writeFileSync(join(cwd, name), snippet.text);
    if (!CODE.includes(snippet.language)) continue;
    const { code, isCase } = programOf(snippet);
    writeFileSync(join(cwd, 'snippet.ts'), code);
    const words = [CLI, 'script', isCase ? 'first-steps.ts' : 'snippet.ts'];
    const faults = await promisify(execFile)(process.execPath, words, {
      cwd,
      env: ENV,
      timeout: 60_000,
    }).then(
      ({ stderr }) => stderr,
      ({ message, killed }) => (killed ? 'takes more than a minute. Cut it short with "replace:".' : message),
    );
    if (faults) throw new Error(`${page}:${snippet.line}: ${faults}`);
  }
}

test('every block of the manual is of a kind that can be checked', () => {
  const obstacles = PAGES.flatMap(([page, snippets]) =>
    snippets.flatMap((snippet) =>
      obstacleOf(snippet) ? `${page}:${snippet.line}: ${obstacleOf(snippet)}` : [],
    ),
  );
  expect(obstacles, 'See "Code in the manual" in CONTRIBUTING.md').toEqual([]);
});

test.each(PAGES.filter(([, snippets]) => snippets.some(({ language }) => CODE.includes(language))))(
  'the code in %s runs',
  SLOW,
  runAll,
);

test("the manual's commands and flags exist, and take the values that it gives them", () => {
  function disarm(command: Command): void {
    command.exitOverride().configureOutput({ writeOut() {}, writeErr() {} });
    if (command.commands.length === 0) command.action(() => {});
    command.commands.forEach(disarm);
  }
  disarm(program);
  function faultOf(words: readonly string[]): string | undefined {
    try {
      program.parse(wordsOf(words), { from: 'user' });
      return undefined;
    } catch (error) {
      const { exitCode, message } = error as Error & { exitCode?: number };
      return exitCode === 0 ? undefined : message;
    }
  }
  const commands = PAGES.flatMap(([page, snippets]) =>
    snippets
      .filter(({ language }) => SHELL.includes(language))
      .flatMap((snippet) =>
        commandsIn(snippet).map((words) => ({ place: `${page}:${snippet.line}`, fault: faultOf(words) })),
      ),
  );
  for (const { name, commands: ofPicture } of PICTURES)
    commands.push(...ofPicture.map((words) => ({ place: `the picture ${name}`, fault: faultOf(words) })));
  expect(commands.length).toBeGreaterThan(100);
  expect(commands.filter(({ fault }) => fault)).toEqual([]);
  expect(faultOf(['run', '--formt', 'vtk'])).toContain('--formt');
});

test('the tutorial shows the table that converge prints', SLOW, async () => {
  const words = [CLI, 'converge', join(ROOT, 'examples/tutorial.ts'), '--backend', 'cpu'];
  const { stdout } = await promisify(execFile)(process.execPath, words, { env: ENV });
  const table = /^Relative errors.*/ms.exec(stdout)?.[0].replace(/ +$/gm, '');
  expect(table).toMatch(/^400 /m);
  expect(readFileSync(join(ROOT, 'docs/tutorial.md'), 'utf8')).toContain(table);
});

test('a block that is wrong, or of no known kind, fails', SLOW, async () => {
  const block = (language: string, text: string, marker: string = ''): Snippet[] =>
    snippetsIn(`Some words.\n${marker}\n\`\`\`${language}\n${text}\n\`\`\`\n`);
  expect(
    [block('ts', 'cells: 50'), block('wgsl', ''), block('python', '')].flat().map(obstacleOf),
  ).not.toContain(undefined);
  await expect(runAll('a.md', block('ts', 'cels: 50,', '<!-- snippet in: sod -->'))).rejects.toThrow(
    /a.md:3: .*cels/s,
  );
  const flux = 'fn flux(cell: Cell, axis: u32) -> State { return cell.v; }';
  await expect(runAll('a.md', block('wgsl', flux, '<!-- snippet in: traffic -->'))).rejects.toThrow(
    /block:1/,
  );
});
