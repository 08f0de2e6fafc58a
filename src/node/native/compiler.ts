/** Finds the system's C compiler, and runs it. */
import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import type { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ifPossible, ShocklineError } from '../../errors.js';
import { attempt } from '../files.js';

const USUAL_NAMES = ['cc', 'gcc', 'clang'];
/** These come after the user's own flags. */
const FLAGS = [
  // The code is already optimised and in its best order. More only takes longer to compile.
  '-O1',
  '-fno-tree-ter',
  // Fused or reordered arithmetic would change the bits.
  '-fno-fast-math',
  '-fno-unsafe-math-optimizations',
  '-ffp-contract=off',
  '-fno-math-errno',
  '-std=gnu11',
  '-fPIC',
  '-pthread',
  '-w',
];
const PROBE_MS = 20_000;
const SHOWN_LINES = 5;

/** The widest come first, each with the macro that shows it. */
const VECTORS = [
  { macro: '__AVX512F__', vectors: 'AVX-512', lanes: 8 },
  { macro: '__AVX2__', vectors: 'AVX2', lanes: 4 },
  { macro: '__AVX__', vectors: 'AVX', lanes: 4 },
  { macro: '__SSE2__', vectors: 'SSE2', lanes: 2 },
  { macro: '__ARM_NEON', vectors: 'NEON', lanes: 2 },
];

export interface Compiler {
  /** As the user knows it, and with all its flags. */
  readonly name: string;
  readonly command: readonly string[];
  readonly version: string;
  /** Its predefined macros, which tell its version and all that it assumes of the processor. */
  readonly macros: string;
  readonly vectors: string;
  readonly lanes: number;
}

export const compilerError = (name: string, problem: string): ShocklineError =>
  new ShocklineError(`the C compiler "${name}" ${problem}`);

function complaintOf(stderr: string, ending: string): string {
  const lines = stderr.split('\n').filter((line) => line.trim());
  return lines.length > 0 ? lines.slice(0, SHOWN_LINES).join('\n  ') : ending;
}

function commandOf(name: string): string[] {
  const words = name.split(/\s+/);
  const isAimed = words.some((word) => /^-m(arch|cpu)=/.test(word));
  // Every 64-bit Arm has NEON, and compilers do not agree on how to ask for more.
  return [...words, ...(process.arch === 'x64' && !isAimed ? ['-march=native'] : []), ...FLAGS];
}

/** `CC` may have flags, as it may for make. */
export function findCompiler(chosen: string = process.env.CC?.trim() ?? ''): Compiler {
  for (const name of chosen ? [chosen] : USUAL_NAMES) {
    const command = commandOf(name);
    const probe = spawnSync(command[0], [...command.slice(1), '-dM', '-E', '-x', 'c', '-'], {
      input: '',
      encoding: 'utf8',
      timeout: PROBE_MS,
    });
    if ((probe.error as NodeJS.ErrnoException | undefined)?.code === 'ENOENT') continue;
    const macros = probe.stdout ?? '';
    if (probe.status !== 0 || !macros.includes('#define __GNUC__ ')) {
      const complaint = complaintOf(
        probe.stderr ?? '',
        probe.error?.message ?? 'it is neither GCC nor Clang',
      );
      throw compilerError(name, `cannot be used: ${complaint}\nName GCC or Clang in CC.`);
    }
    const { vectors = 'generic', lanes = 2 } =
      VECTORS.find(({ macro }) => macros.includes(`#define ${macro} `)) ?? {};
    const [, given] = /^#define LANES ([248])$/m.exec(macros) ?? [];
    const [, version] = /^#define __VERSION__ "(.*)"/m.exec(macros) ?? [];
    return { name, command, version, macros, vectors, lanes: given ? Number(given) : lanes };
  }
  throw new ShocklineError(
    chosen
      ? `the C compiler "${chosen}", which CC names, is not found. Correct CC, or unset it.`
      : 'no C compiler is found. Install GCC or Clang, or name yours in CC.',
  );
}

/** A signal can end this process without an exit event. Its pipe then closes, and this shell clears up in its place. */
function startWatchdog(group: number, folder: string): ChildProcess {
  const script = 'read -r never; kill -s KILL -- "-$1"; rm -rf -- "$2"';
  const watchdog = spawn('/bin/sh', ['-c', script, 'sh', `${group}`, folder], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  for (const handle of [watchdog, watchdog.stdin as Socket | undefined]) handle?.unref();
  return watchdog.on('error', () => {});
}

/** Builds a shared library in a folder that lasts until `use` returns. The compiler does not outlive this process. */
export async function withBuilt<T>(
  { name, command, lanes }: Compiler,
  source: string,
  signal: AbortSignal | undefined,
  use: (path: string) => T,
): Promise<T> {
  signal?.throwIfAborted();
  const folder = attempt('write in', tmpdir(), () => mkdtempSync(join(tmpdir(), 'shockline-cc-')));
  const [input, output] = ['kernels.c', 'kernels.so'].map((file) => join(folder, file));
  let group: number | undefined;
  let watchdog: ChildProcess | undefined;
  const cleanUp = (): void => {
    watchdog?.kill('SIGKILL');
    // It may just have ended.
    ifPossible(() => group && process.kill(-group, 'SIGKILL'));
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  };
  process.on('exit', cleanUp);
  signal?.addEventListener('abort', cleanUp);
  try {
    attempt('write', input, () => writeFileSync(input, source));
    // In a process group of its own, it is spared the Ctrl-C that asks a run for a checkpoint.
    const [program, ...flags] = [...command, `-DLANES=${lanes}`, '-shared', '-o', output, '-x', 'c', input];
    const env = { ...process.env, TMPDIR: folder };
    const child = spawn(program, flags, { detached: true, env, stdio: ['ignore', 'ignore', 'pipe'] });
    group = child.pid;
    if (group) watchdog = startWatchdog(group, folder);
    // A compilation that can be called off is one that nobody waits for.
    if (signal) for (const handle of [child, child.stderr as Socket]) handle.unref();
    let stderr = '';
    child.stderr.on('data', (text) => (stderr += text));
    const failure = await once(child, 'close').then(
      ([status, killer]) => (status === 0 ? undefined : `it ended with ${killer ?? `status ${status}`}`),
      ({ message }: Error) => message,
    );
    group = undefined;
    signal?.throwIfAborted();
    if (!failure) return use(output);
    const complaint = complaintOf(stderr.replaceAll(`${folder}/`, ''), failure);
    throw compilerError(name, `failed on the kernels: ${complaint}\nName another in CC.`);
  } finally {
    process.off('exit', cleanUp);
    signal?.removeEventListener('abort', cleanUp);
    cleanUp();
  }
}
