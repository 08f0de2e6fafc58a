import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { setUp } from '../../src/driver/launch.js';
import { folderFiles } from '../../src/importers/hypar/export.js';
import { writeAtomically } from '../../src/node/files.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = join(ROOT, 'dist/cli/main.js');

export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'shockline-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function copyOf(path) {
  const folder = scratch();
  cpSync(join(ROOT, path), folder, { recursive: true, filter: (from) => !from.endsWith('results') });
  return folder;
}

export function folderOf(given) {
  const folder = scratch();
  for (const [name, pieces] of Object.entries(folderFiles(given, setUp(given, { onWarning() {} })))) {
    writeAtomically(join(folder, name), pieces);
  }
  return folder;
}

export function edit(folder, name, from, to) {
  const text = readFileSync(join(folder, name), 'utf8');
  if (text.replace(from, to) === text) throw new Error(`${name} has no ${from}`);
  writeFileSync(join(folder, name), text.replace(from, to));
}

/** A folder with a module, whose text follows the import. */
export function moduleOf(text, name = 'case.ts') {
  const folder = scratch();
  writeFileSync(join(folder, name), `import { defineCase, wgsl } from 'shockline';\n${text}`);
  return folder;
}

/** A folder with a case of the gallery, as case.ts. */
export function galleryCase(name) {
  const folder = scratch();
  cpSync(join(ROOT, 'examples/gallery', `${name}.ts`), join(folder, 'case.ts'));
  return folder;
}

export const contents = (folder, name) => readFileSync(join(folder, name));

export function shockline(cwd, args, env = {}) {
  const options = { cwd, encoding: 'utf8', timeout: 100_000, env: { ...process.env, ...env } } as const;
  return spawnSync(process.execPath, [CLI, ...args], options);
}

/** The variable that makes Node run a script before all else. */
export function preloading(script) {
  const path = join(scratch(), 'preload.cjs');
  writeFileSync(path, script);
  return { NODE_OPTIONS: `--require ${JSON.stringify(path)}` };
}

/** An input file in memory, cut into chunks of an awkward size. */
export function memoryFile(name, contents, chunk = 4099) {
  const bytes = Uint8Array.from(typeof contents === 'string' ? Buffer.from(contents) : contents);
  function* chunks() {
    for (let at = 0; at < bytes.length; at += chunk) yield bytes.subarray(at, at + chunk);
  }
  const read = (target, at) => target.set(bytes.subarray(at, at + target.length));
  return { name, bytes: bytes.length, chunks, read };
}

export const memoryFolder = (files) => ({
  open: (name) => (files[name] === undefined ? undefined : memoryFile(name, files[name])),
});

/** The values in a binary output file. */
export function valuesIn(bytes) {
  const ndims = bytes.readInt32LE(0);
  let at = 8 + 4 * ndims;
  for (let axis = 0; axis < ndims; axis++) at += 8 * bytes.readInt32LE(8 + 4 * axis);
  return new Float64Array(Uint8Array.from(bytes.subarray(at)).buffer);
}

/** The contents of the files in a folder whose names match. */
export const filesIn = (folder, pattern) =>
  Object.fromEntries(
    readdirSync(folder).flatMap((name) =>
      pattern.test(name) ? [[name, contents(folder, name).toString('base64')]] : [],
    ),
  );

/** Starts a run, and sends it a signal once it has written a file. */
export async function interrupted(folder, args, file, signal) {
  const child = spawn(process.execPath, [CLI, ...args], { cwd: folder, stdio: 'ignore' });
  const closed = once(child, 'close');
  while (!existsSync(join(folder, file)) && child.exitCode === null) await setTimeout(5);
  child.kill(signal);
  return closed;
}

/** The options that interrupt a job after a step. */
export function stoppingAt(step) {
  const controller = new AbortController();
  const onPause = ({ members }) => members[0].step === step && controller.abort();
  return { signal: controller.signal, callbacks: [{ pauseEvery: step, onPause }] };
}
