/**
 * Chooses the engine. Both give the same bits, so a run starts at once in WebAssembly, and changes over to native code
 * when the compiler is done. A run that is too short to gain by that never calls the compiler.
 */
import type { BackendInfo, EngineChoice } from '../../api.js';
import { product, sum } from '../../arrays.js';
import type { Schedule } from '../../compiler/instructions.js';
import type { Notify } from '../../errors.js';
import { ShocklineError } from '../../errors.js';
import { formatBytes, type Host } from '../backend.js';
import { type Engine, type EngineLoad, type Placement, workOf } from './engine.js';
import type { NativeCode } from './native/engine.js';
import type { Toolchain } from './native/toolchain.js';
import { MOST_WASM_BYTES, wasmEngine } from './wasm/engine.js';

/** About what one thread does in WebAssembly. */
const OPERATIONS_PER_SECOND = 3e9;
/** Work of so many seconds is worth a look into the cache, and worth a compilation. */
const [WORTH_LOOKING, WORTH_COMPILING] = [0.2, 1];
/** The compiler's end is noticed only when the event loop gets a turn. */
const MS_BETWEEN_TURNS = 50;

export interface EngineOptions {
  readonly engine: EngineChoice;
  readonly warn: Notify;
}

/** The hosts that have been told what would be faster. */
const advised = new WeakSet<Host>();

const secondsOf = (scheduled: Schedule, { threads }: EngineLoad): number =>
  (product(scheduled.kernel.size) * workOf(scheduled)) / OPERATIONS_PER_SECOND / threads;

const toolchainOf = (host: Host): Promise<Toolchain> =>
  host.toolchain?.() ?? Promise.reject(new ShocklineError('native code needs Node.'));

/** Why only native code will do, if that is so. */
function needForNative({ bytes }: Placement, engine: EngineChoice): string | undefined {
  if (engine === 'native') return 'the native engine cannot start';
  if (bytes <= MOST_WASM_BYTES) return undefined;
  return `this grid needs ${formatBytes(bytes)}, and more than ${formatBytes(MOST_WASM_BYTES)} takes native code`;
}

const failing = (need: string) => (error: unknown) =>
  Promise.reject(error instanceof ShocklineError ? new ShocklineError(`${need}: ${error.message}`) : error);

/** Throws if no engine that may be used can take some buffers. */
export async function checkEngine(placement: Placement, engine: EngineChoice, host: Host): Promise<void> {
  const need = needForNative(placement, engine);
  if (need && engine === 'wasm')
    throw new ShocklineError(`${need}. Use --engine native, a smaller grid, or more ranks.`);
  if (need) await toolchainOf(host).catch(failing(need));
}

export class Changeover {
  /** It is there once `start` has returned. */
  engine!: Engine;
  private code?: NativeCode;
  private mayCompile: boolean;
  private compilation?: AbortController;
  /** About how long each kernel takes in WebAssembly. */
  private readonly seconds: ReadonlyMap<Schedule, number>;
  private secondsDone = 0;
  private lastTurn = 0;

  constructor(
    private readonly work: EngineLoad,
    private readonly options: EngineOptions,
    private readonly host: Host,
  ) {
    this.mayCompile = options.engine === 'auto' && Boolean(host.toolchain);
    this.seconds = new Map(work.kernels.map((kernel) => [kernel, secondsOf(kernel, work)]));
  }

  get info(): Pick<BackendInfo, 'engine' | 'vectors'> {
    const { code, compilation, engine } = this;
    const isNamed = engine.name === 'native' || compilation;
    return isNamed ? { engine: engine.name, vectors: code?.vectors } : { engine: engine.name };
  }

  /** `launches` is about how often each kernel will run. */
  async start(launches: number): Promise<void> {
    const { work, host } = this;
    const need = needForNative(work.placement, this.options.engine);
    const once = sum([...this.seconds.values()]);
    if (need) await this.compile().catch(failing(need));
    else if (this.mayCompile && launches * once >= WORTH_LOOKING) {
      // A step is not interrupted, so one that takes longer than the compiler had better wait for it.
      const ready = once >= WORTH_COMPILING ? this.compile() : this.lookUp();
      await ready.catch((error) => this.doWithout(error));
    }
    this.engine = this.code?.isCompiled ? this.code.start() : wasmEngine(work, host);
    this.mayCompile &&= this.engine.name === 'wasm';
    if (this.mayCompile && launches * once >= WORTH_COMPILING) this.compileMeanwhile();
  }

  launch(kernels: readonly Schedule[]): void {
    for (const kernel of kernels) {
      if (this.mayCompile) this.secondsDone += this.seconds.get(kernel) as number;
      this.engine.launch(kernel);
    }
  }

  /** Gives the changeover its chance. A run may turn out longer than it was expected to be. */
  async catchUp(): Promise<void> {
    if (this.mayCompile && !this.code && this.secondsDone >= WORTH_LOOKING) {
      const code = await this.lookUp().catch((error) => this.doWithout(error));
      if (this.mayCompile && code?.isCompiled) this.changeTo(code);
    }
    if (this.mayCompile && this.secondsDone >= WORTH_COMPILING) this.compileMeanwhile();
    if (!this.compilation || performance.now() - this.lastTurn < MS_BETWEEN_TURNS) return;
    await new Promise((resolve) => setTimeout(resolve));
    this.lastTurn = performance.now();
  }

  dispose(): void {
    this.mayCompile = false;
    this.compilation?.abort();
    this.engine.dispose();
  }

  private async lookUp(): Promise<NativeCode> {
    if (this.code) return this.code;
    const toolchain = await toolchainOf(this.host);
    this.code = new (await import('./native/engine.js')).NativeCode(this.work, toolchain);
    return this.code;
  }

  private async compile(signal?: AbortSignal): Promise<NativeCode> {
    const code = await this.lookUp();
    await code.compile(signal);
    return code;
  }

  private async compileMeanwhile(): Promise<void> {
    this.mayCompile = false;
    this.compilation = new AbortController();
    const { signal } = this.compilation;
    const code = await this.compile(signal).catch((error) => void (signal.aborted || this.doWithout(error)));
    this.compilation = undefined;
    if (code && !signal.aborted) this.changeTo(code);
  }

  private changeTo(code: NativeCode): void {
    this.mayCompile = false;
    this.engine.dispose();
    this.engine = code.start(this.engine.memory);
  }

  private doWithout(error: unknown): void {
    this.mayCompile = false;
    if (advised.has(this.host)) return;
    advised.add(this.host);
    const loss = 'this runs in WebAssembly, and native code would be about three times as fast';
    const choice = 'To choose WebAssembly without a warning, add --engine wasm.';
    this.options.warn(`${loss}: ${(error as Error).message} ${choice}`);
  }
}
