/**
 * Chooses among the adapters of WebGPU and of CUDA. WebGPU is the default. CUDA is started only for f64, where it is
 * named, or where Dawn cannot reach the GPU that a run should take.
 */

import type { AdapterInfo, Precision } from '../../api.js';
import { GpuUnavailable } from '../../backends/choose.js';
import { WGSL } from '../../backends/gpu/dialects.js';
import type { Adapter } from '../../backends/gpu/runtime.js';
import type { Notify } from '../../errors.js';
import { quote, ShocklineError } from '../../errors.js';
import { type Card, type CudaFault, cudaCards, cudaFaultOf } from '../cuda/cards.js';
import type { CudaError } from '../cuda/driver.js';
import { compilerFor, versionText } from '../cuda/nvrtc.js';
import { isNvidia } from './visible.js';
import { type Candidate, WEBGPU_DRIVERS, WebGpuAdapters } from './webgpu-adapters.js';

export const DRIVER_ADVICE =
  process.platform === 'linux'
    ? "Install your GPU's Vulkan driver, or a software adapter: Mesa's llvmpipe " +
      '(apt install libegl1 libgles2 libgl1-mesa-dri), or without root, SwiftShader (npm install @sparticuz/chromium).'
    : "Update your GPU's driver. It must support Metal on macOS, or Direct3D 12 on Windows.";
export const ADAPTER_ADVICE = `${DRIVER_ADVICE} "shockline doctor" shows what is missing.`;

export function adapterLine({ name, api, software, cuda }: AdapterInfo): string {
  if (!cuda) return `${name} (${api}, ${software ? 'software' : 'hardware'})`;
  const { ordinal, hasFastF64, driver, nvrtc } = cuda;
  const compiler = nvrtc ? `NVRTC ${nvrtc}` : 'no NVRTC';
  return `${name} (cuda:${ordinal}, hardware, ${hasFastF64 ? 'fast' : 'slow'} f64, driver for CUDA ${driver}, ${compiler})`;
}

/** All that the choice needs of the machine. */
const DRIVERS = {
  ...WEBGPU_DRIVERS,
  cudaCards,
  compilerFor,
  cudaAdapter: async (card: Card): Promise<Adapter> => (await import('../cuda/runtime.js')).cudaAdapter(card),
};

interface AdapterRequest {
  readonly wanted?: string | number;
  readonly precision?: Precision;
  /** Leaves out software, and slow f64. */
  readonly fastOnly: boolean;
  readonly warn: Notify;
  /** The ranks on a node take its GPUs by their turn. */
  readonly turn?: number;
}

interface Cuda {
  readonly cards: readonly Card[];
  readonly fault?: CudaFault;
}

const isCard = (one: Candidate | Card): one is Card => 'ordinal' in one;
const nameOf = (card: Card): string => `cuda:${card.ordinal}`;

const inTurn = <T>(gpus: readonly T[], turn: number = 0): T[] =>
  gpus.map((_, i) => gpus[(turn + i) % gpus.length]);

const noSuchAdapter = (wanted: unknown, known: readonly string[]): ShocklineError =>
  new ShocklineError(`there is no adapter ${quote(wanted)}. Choose from ${known.join(', ')}.`);

/** The adapter that a part of a name means. A name that ends in the part is preferred: "3080" is not the "3080 Ti". */
function named<T extends Candidate | Card>(group: readonly T[], part: string): T | undefined {
  const textOf = (one: Candidate | Card): string => (isCard(one) ? one.name : one.fullName).toLowerCase();
  const fitting = group.filter((one) => textOf(one).includes(part.toLowerCase()));
  return fitting.find((one) => textOf(one).endsWith(part.toLowerCase())) ?? fitting[0];
}

/** For a promise's `catch`: keeps the cause for which a GPU cannot be had. */
const notingIn =
  (faults: string[]) =>
  (error: Error): undefined => {
    if (!(error instanceof GpuUnavailable)) throw error;
    faults.push(error.message);
  };

export class Adapters {
  private readonly webGpu: WebGpuAdapters;
  private started?: Promise<Cuda>;

  constructor(private readonly drivers: typeof DRIVERS) {
    this.webGpu = new WebGpuAdapters(drivers);
  }

  /** In the order of their numbers. */
  async list(warn: Notify): Promise<AdapterInfo[]> {
    const [found, faults]: [AdapterInfo[], string[]] = [[], []];
    for await (const group of this.groups(warn, faults))
      for (const one of group) found.push(await this.infoOf(one, faults));
    await this.tell(faults, found.length > 0, warn);
    return found;
  }

  /** The adapter that is asked for, or the best. */
  async find(request: AdapterRequest): Promise<Adapter | undefined> {
    const { wanted, precision = 'f32', fastOnly, warn, turn } = request;
    const needsCuda = !WGSL.precisions.includes(precision);
    const [namesCuda, ordinal] = /^cuda(?::(\d+))?$/i.exec(`${wanted}`) ?? [];
    if (wanted === undefined && !needsCuda) return this.best(request);
    if (wanted === undefined || namesCuda) {
      const { cards, fault } = await this.cuda();
      const fast = cards.filter(({ hasFastF64 }) => hasFastF64);
      if (fastOnly && fast.length === 0) return undefined;
      const need = namesCuda ? '' : `${precision} on a GPU needs CUDA, but `;
      if (fault) throw new GpuUnavailable(need + fault.message);
      const [next] = inTurn(needsCuda && fast.length > 0 ? fast : cards, turn);
      const card = ordinal ? cards[Number(ordinal)] : next;
      if (card) return this.openCard(card);
      throw noSuchAdapter(wanted, cards.map(nameOf));
    }
    const chosen = await this.chosen(wanted, warn);
    if (!chosen || isCard(chosen)) return chosen && this.openCard(chosen);
    if (!needsCuda) return this.found(chosen, await this.webGpu.openChosen(chosen, wanted));
    const card = await this.cardOf(chosen);
    if (typeof card !== 'string') return this.openCard(card);
    throw new GpuUnavailable(
      `${precision} on adapter ${quote(wanted)}, ${chosen.name}, needs CUDA, but ${card}`,
    );
  }

  /** CUDA, which is started once. */
  cuda(): Promise<Cuda> {
    this.started ??= this.drivers.cudaCards().then(
      (cards) => ({ cards }),
      (error: CudaError) => ({ cards: [], fault: cudaFaultOf(error, this.drivers.variables) }),
    );
    return this.started;
  }

  /** CUDA's come last, so that they change no number of WebGPU's. */
  private async *groups(warn: Notify, faults: string[]): AsyncGenerator<readonly (Candidate | Card)[]> {
    const native = await this.webGpu.native(warn).catch(notingIn(faults));
    if (native) {
      yield native;
      yield* this.webGpu.others(warn);
    }
    yield (await this.cuda()).cards;
  }

  private async chosen(wanted: string | number, warn: Notify): Promise<Candidate | Card | undefined> {
    const [names, faults]: [string[], string[]] = [[], []];
    for await (const group of this.groups(warn, faults)) {
      const one = typeof wanted === 'string' ? named(group, wanted) : group[wanted - names.length];
      if (one) return one;
      names.push(...group.map((other) => (isCard(other) ? `${other.name} (${nameOf(other)})` : other.name)));
    }
    await this.tell(faults, names.length > 0, warn);
    if (names.length === 0) return undefined;
    const numbered = names.map((name, i) => `${i}: ${name}`);
    throw noSuchAdapter(wanted, numbered);
  }

  /** Dawn's hardware, unless it may be another job's. Then CUDA's, and then whatever else Dawn has. */
  private async best({ fastOnly, warn, turn }: AdapterRequest): Promise<Adapter | undefined> {
    const [doubts, faults]: [string[], string[]] = [[], []];
    const native = await this.webGpu.native((doubt) => doubts.push(doubt)).catch(notingIn(faults));
    const firstOf = async (group: readonly Candidate[] = []): Promise<Adapter | undefined> => {
      const ordered = inTurn(group, group[0]?.software ? 0 : turn);
      const opened = await this.webGpu.openFirst(ordered, warn, async (candidate) => {
        const card = await this.cardOf(candidate);
        return typeof card === 'string' ? undefined : this.openCard(card).catch(notingIn([]));
      });
      return opened && this.found(...opened);
    };
    const trusted = doubts.length === 0 && (await firstOf(native));
    if (trusted) return trusted;
    const { cards, fault } = await this.cuda();
    if (doubts.length > 0 && fault?.isHidden) throw new GpuUnavailable(fault.message);
    const [card] = inTurn(cards, turn);
    const throughCuda = card && (await this.openCard(card).catch(notingIn(faults)));
    if (throughCuda) return throughCuda;

    for (const doubt of doubts) warn(doubt);
    let adapter = doubts.length > 0 ? await firstOf(native) : undefined;
    if (native && !adapter && !fastOnly)
      for await (const group of this.webGpu.others(warn)) {
        adapter = await firstOf(group);
        if (adapter) break;
      }
    if (!fastOnly || faults.length > 0) await this.tell(faults, adapter !== undefined, warn);
    return adapter;
  }

  /** Tells why some GPUs are out of reach: in warnings if there are other adapters, and else in an error. */
  private async tell(faults: readonly string[], hasOthers: boolean, warn: Notify): Promise<void> {
    const { fault } = await this.cuda();
    // Most machines have no GPU of NVIDIA's, and need not hear of CUDA.
    const isTelling = fault && (fault.hasDriver || (fault.isHidden && !hasOthers));
    const all = [...new Set(isTelling ? [...faults, fault.message] : faults)];
    if (hasOthers) for (const one of all) warn(one);
    else if (all.length > 0) throw new GpuUnavailable(all.join(' '));
  }

  /** The same GPU as CUDA shows it, or why that cannot be had. OpenGL adds to a name, as in "Tesla T4/PCIe/SSE2". */
  private async cardOf(candidate: Candidate): Promise<Card | string> {
    const { fullName, device, hasNamesake } = candidate;
    if (!isNvidia(candidate)) return "CUDA runs only on NVIDIA's GPUs. The nearest precision here is df64.";
    const { cards, fault } = await this.cuda();
    const same = cards.filter(({ uuid, name }) =>
      device ? uuid === device.uuid : !hasNamesake && name === fullName.split('/')[0],
    );
    if (same.length === 1) return same[0];
    const names = cards.map(nameOf).join(', ');
    return fault?.message ?? `it is not known which of CUDA's GPUs that is. Name one: ${names}.`;
  }

  private found(candidate: Candidate, adapter: Adapter): Adapter {
    const fastF64 = async (): Promise<string | undefined> => {
      const card = await this.cardOf(candidate);
      return typeof card !== 'string' && card.hasFastF64 ? nameOf(card) : undefined;
    };
    return { ...adapter, fastF64 };
  }

  /** A card that lacks a compiler, or that another process holds, fails here, where a run can still go elsewhere. */
  private async openCard(card: Card): Promise<Adapter> {
    try {
      const adapter = await this.drivers.cudaAdapter(card);
      (await adapter.open()).destroy();
      return { ...adapter, fastF64: async () => (card.hasFastF64 ? nameOf(card) : undefined) };
    } catch (cause) {
      throw cause instanceof ShocklineError ? new GpuUnavailable(cause.message, { cause }) : cause;
    }
  }

  private async infoOf(one: Candidate | Card, faults: string[]): Promise<AdapterInfo> {
    if (!isCard(one)) return { name: one.name, api: one.api, software: one.software };
    const { name, ordinal, hasFastF64, driverVersion } = one;
    const compiler = await this.drivers.compilerFor(one).catch((error) => void faults.push(error.message));
    const cuda = { ordinal, hasFastF64, driver: versionText(driverVersion), nvrtc: compiler?.version };
    return { name, api: 'cuda', software: false, cuda };
  }
}

export const ADAPTERS: Adapters = new Adapters(DRIVERS);
