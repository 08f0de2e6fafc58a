/** Finds SwiftShader, a software Vulkan driver that comes with Chromium. */
import * as fs from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { brotliDecompressSync } from 'node:zlib';
import { cacheFolder } from '../cache.js';

const MANIFEST = 'vk_swiftshader_icd.json';
const LOADER = 'libvulkan.so.1';
const BROWSER_FOLDERS = ['/usr/lib/chromium', '/usr/lib64/chromium-browser', '/opt/google/chrome'];
const TAR_BLOCK = 512;
const [RTLD_NOW, RTLD_NODELETE] = [0x2, 0x1000];

function packagedArchive(): string | undefined {
  if (process.arch !== 'x64') return undefined;
  const roots = createRequire(import.meta.url).resolve.paths('@sparticuz/chromium') ?? [];
  return roots.map((root) => join(root, '@sparticuz/chromium/bin/swiftshader.tar.br')).find(fs.existsSync);
}

function extract(archive: string, folder: string): void {
  const tar = brotliDecompressSync(fs.readFileSync(archive));
  for (let at = 0; tar[at]; ) {
    const field = (offset: number, length: number): string =>
      tar.toString('latin1', at + offset, at + offset + length).split('\0')[0];
    const size = Number.parseInt(field(124, 12), 8);
    const contents = tar.subarray(at + TAR_BLOCK, at + TAR_BLOCK + size);
    if (size > 0) fs.writeFileSync(join(folder, basename(field(0, 100))), contents);
    at += TAR_BLOCK * (1 + Math.ceil(size / TAR_BLOCK));
  }
}

/** Unpacks the archive once into the user's cache, or where that fails, into a folder for this process. */
function unpacked(archive: string): string {
  const folder = join(cacheFolder(), `swiftshader-${fs.statSync(archive).size}`);
  if (fs.existsSync(join(folder, MANIFEST))) return folder;
  let staging: string;
  try {
    fs.mkdirSync(dirname(folder), { recursive: true });
    staging = fs.mkdtempSync(`${folder}-`);
  } catch {
    staging = fs.mkdtempSync(join(tmpdir(), 'shockline-swiftshader-'));
  }
  process.once('exit', () => fs.rmSync(staging, { recursive: true, force: true }));
  extract(archive, staging);
  try {
    fs.renameSync(staging, folder);
    return folder;
  } catch {
    return staging;
  }
}

/** The path of SwiftShader's manifest, with a Vulkan loader made ready for it. */
export function prepareSwiftShader(): string | undefined {
  if (process.platform !== 'linux') return undefined;
  const installed = BROWSER_FOLDERS.find((candidate) => fs.existsSync(join(candidate, MANIFEST)));
  const archive = packagedArchive();
  const folder = archive ? unpacked(archive) : installed;
  if (!folder) return undefined;
  try {
    // Dawn opens the loader by its bare name, which finds one that is in memory already.
    process.dlopen({ exports: {} }, join(folder, LOADER), RTLD_NOW | RTLD_NODELETE);
  } catch {
    // Node complains that the library is no addon, but it stays loaded.
  }
  return join(folder, MANIFEST);
}
