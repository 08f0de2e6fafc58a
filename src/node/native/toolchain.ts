/** Turns the C of some kernels into functions that Node can call. */
import { readFileSync } from 'node:fs';
import { cached } from '../../arrays.js';
import type { Library, Toolchain } from '../../backends/cpu/native/engine.js';
import { ShocklineError } from '../../errors.js';
import { type Koffi, loadKoffi } from '../koffi.js';
import { findCompiler, withBuilt } from './compiler.js';
import { digestOf, lookUp, store } from './library-cache.js';

const RUNTIME = ['vectors.c', 'team.c'];

/** By key. A library stays loaded, since threads may be in it. koffi would unload one whose handle nothing refers to. */
const loaded = new Map<string, Library & { readonly handle: unknown }>();

function load(koffi: Koffi, key: string, path: string): Library {
  return cached(loaded, key, () => {
    const handle = koffi.load(path);
    const start = handle.func('void *start_team(void *, int64_t, int)');
    return {
      handle,
      startTeam: (memory, size) => start(new Uint8Array(memory, 0, 1), memory.byteLength, size),
      lead: handle.func('void lead(void *, int, int64_t, int64_t)'),
      dismiss: handle.func('void dismiss(void *)'),
    };
  });
}

async function openToolchain(): Promise<Toolchain> {
  if (process.platform === 'win32') throw new ShocklineError('native code is not built on Windows. Use WSL.');
  const compiler = findCompiler();
  const koffi = await loadKoffi();
  const runtime = RUNTIME.map((name) => readFileSync(new URL(`../../../native/${name}`, import.meta.url), 'utf8')).join('\n');
  const keyOf = (source: string): string => digestOf([compiler.command, compiler.macros, runtime, source].join('\0'));

  function fromCache(source: string): Library | undefined {
    const key = keyOf(source);
    const path = lookUp(key);
    try {
      return path === undefined ? loaded.get(key) : load(koffi, key, path);
    } catch {
      // The file system may forbid programs, or another machine may have built it against a later C library.
      return undefined;
    }
  }

  return {
    vectors: compiler.vectors,
    lanes: compiler.lanes,
    cached: fromCache,
    compile: (source, signal) =>
      withBuilt(compiler, `${runtime}\n${source}`, signal, (path) => {
        store(keyOf(source), path);
        try {
          return fromCache(source) ?? load(koffi, keyOf(source), path);
        } catch (error) {
          const remedy = 'Point XDG_CACHE_HOME or TMPDIR to a folder that allows programs, or name another compiler in CC.';
          throw new ShocklineError(`the compiled kernels do not load (${(error as Error).message}). ${remedy}`);
        }
      }),
  };
}

const toolchains = new Map<string | undefined, Promise<Toolchain>>();

/** The compiler is looked for once. */
export const findToolchain = (): Promise<Toolchain> => cached(toolchains, `${process.env.CC}${process.env.CFL}`, openToolchain);
