/** Turns the C of some kernels into functions that Node can call. */

import { readFileSync } from 'node:fs';
import { cached } from '../../arrays.js';
import type { Library, Toolchain } from '../../backends/cpu/native/toolchain.js';
import { ShocklineError, unlessFaulty } from '../../errors.js';
import { digestOf } from '../archive.js';
import { cacheEntry } from '../cache.js';
import { type Koffi, loadKoffi } from '../koffi.js';
import { queueOf } from '../queue.js';
import { compilerError, findCompiler, withBuilt } from './compiler.js';

/** The files of native/, which go before the kernels. */
const RUNTIME = ['vectors.c', 'self-test.c', 'team.c'];

/** By key. A library stays loaded, since threads may be in it. koffi would unload one whose handle nothing refers to. */
const loaded = new Map<string, Library & { readonly handle: unknown }>();

const stackBytesOf = (koffi: Koffi): number => koffi.config().sync_stack_size as number;

function open(koffi: Koffi, path: string): Library & { readonly handle: unknown; isExact(): number } {
  try {
    const handle = koffi.load(path);
    const start = handle.func('void *start_team(void *, int64_t, int, int64_t)');
    return {
      handle,
      isExact: handle.func('int self_test()'),
      startTeam: (memory, size) =>
        start(new Uint8Array(memory, 0, 1), memory.byteLength, size, stackBytesOf(koffi)),
      lead: handle.func('void lead(void *, int, int64_t, int64_t)'),
      dismiss: handle.func('void dismiss(void *)'),
    };
  } catch (error) {
    const remedy = 'Point XDG_CACHE_HOME to a folder that allows programs, or name another compiler in CC.';
    throw new ShocklineError(`the compiled kernels do not load (${(error as Error).message}). ${remedy}`);
  }
}

async function openToolchain(): Promise<Toolchain> {
  if (process.platform === 'win32') throw new ShocklineError('it is not built on Windows. Use WSL.');
  const compiler = findCompiler();
  const koffi = await loadKoffi();
  const runtime = RUNTIME.map((name) =>
    readFileSync(new URL(`../../../native/${name}`, import.meta.url), 'utf8'),
  ).join('\n');
  const keyOf = (source: string): string => digestOf([compiler.command, compiler.macros, runtime, source]);

  const load = (key: string, path: string): Library =>
    cached(loaded, key, () => {
      const library = open(koffi, path);
      if (library.isExact()) return library;
      throw compilerError(compiler.name, 'makes code that computes wrongly. Name another in CC.');
    });

  /** An entry may not load: its file system may forbid programs, or another machine may have a later C library. */
  function fromCache(key: string): Library | undefined {
    const path = loaded.has(key) ? undefined : cacheEntry('kernels', key, 'so').read()?.path;
    return path === undefined ? loaded.get(key) : unlessFaulty(() => load(key, path));
  }

  async function build(source: string, signal?: AbortSignal): Promise<Library> {
    const key = keyOf(source);
    const keep = (path: string): Library => {
      cacheEntry('kernels', key, 'so').write(readFileSync(path));
      return fromCache(key) ?? load(key, path);
    };
    return fromCache(key) ?? withBuilt(compiler, `${runtime}\n${source}`, signal, keep);
  }

  /** Compilations that nobody waits for take turns, however many batches a job has. */
  const inTurn = queueOf(1);

  return {
    vectors: compiler.vectors,
    lanes: compiler.lanes,
    stackBytes: stackBytesOf(koffi),
    cached: (source) => fromCache(keyOf(source)),
    compile: (source, signal) => (signal ? inTurn(() => build(source, signal)) : build(source)),
  };
}

const toolchains = new Map<string | undefined, Promise<Toolchain>>();

/** The compiler is looked for once. */
export const findToolchain = (): Promise<Toolchain> => cached(toolchains, process.env.CC, openToolchain);
