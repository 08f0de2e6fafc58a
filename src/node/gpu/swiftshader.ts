/** Finds SwiftShader, a software Vulkan driver that comes with Chromium. */
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { brotliDecompressSync } from 'node:zlib';
import { ifPossible } from '../../errors.js';
import { cacheFolder } from '../cache.js';

const MANIFEST = 'vk_swiftshader_icd.json';
const LOADER = 'libvulkan.so.1';
const BROWSER_FOLDERS = ['/usr/lib/chromium', '/usr/lib64/chromium-browser', '/opt/google/chrome'];
const [RTLD_NOW, RTLD_NODELETE] = [0x2, 0x1000];

function packagedArchive(): string | undefined {
  if (process.arch !== 'x64') return undefined;
  const roots = createRequire(import.meta.url).resolve.paths('@sparticuz/chromium') ?? [];
  return roots.map((root) => join(root, '@sparticuz/chromium/bin/swiftshader.tar.br')).find(fs.existsSync);
}

/** Unpacks the archive once into the user's cache, or where that fails, into a folder for this process. */
function unpacked(archive: string): string {
  const folder = cacheFolder(`swiftshader-${fs.statSync(archive).size}`);
  if (fs.existsSync(join(folder, MANIFEST))) return folder;
  ifPossible(() => fs.mkdirSync(dirname(folder), { recursive: true }));
  const staging =
    ifPossible(() => fs.mkdtempSync(`${folder}-`)) ??
    fs.mkdtempSync(join(tmpdir(), 'shockline-swiftshader-'));
  process.once('exit', () => fs.rmSync(staging, { recursive: true, force: true }));
  const { status } = spawnSync('tar', ['-xof', '-', '-C', staging], {
    input: brotliDecompressSync(fs.readFileSync(archive)),
  });
  if (status === 0) ifPossible(() => fs.renameSync(staging, folder));
  return fs.existsSync(staging) ? staging : folder;
}

/** The path of SwiftShader's manifest, with a Vulkan loader made ready for it. */
export function prepareSwiftShader(): string | undefined {
  if (process.platform !== 'linux') return undefined;
  const installed = BROWSER_FOLDERS.find((candidate) => fs.existsSync(join(candidate, MANIFEST)));
  const archive = packagedArchive();
  const folder = archive ? unpacked(archive) : installed;
  if (!folder) return undefined;
  // Dawn opens the loader by its bare name, which finds a copy that is in memory already.
  // Node complains that the library is no addon, but it stays loaded.
  ifPossible(() => process.dlopen({ exports: {} }, join(folder, LOADER), RTLD_NOW | RTLD_NODELETE));
  return join(folder, MANIFEST);
}
