/** The f64 back end: one shared memory, and an engine that runs the kernels on it with any number of threads. */
import type { BackendInfo } from '../../api.js';
import type { Buffer } from '../../compiler/memory.js';
import { type Backend, buffersOf, checkHostMemory, type Device, type Host } from '../backend.js';
import { Changeover, checkEngine, type EngineOptions } from './changeover.js';
import { ENTRY_BYTES, type Placement, place } from './engine.js';

/** About so many grid points stay in the caches of one thread. */
const CACHED_POINTS = 1 << 14;

function backendOn({ starts }: Placement, engines: Changeover, threads: number): Backend {
  function view(buffer: Buffer, first: number, count: number): Float64Array {
    const start = starts.get(buffer);
    if (start === undefined) throw new Error(`no kernel uses the buffer "${buffer.name}"`);
    return new Float64Array(engines.engine.memory, (start + first) * ENTRY_BYTES, count);
  }
  const device = `${threads} thread${threads > 1 ? 's' : ''}`;
  return {
    get info(): BackendInfo {
      return { kind: 'cpu', device, precision: 'f64', ...engines.info };
    },
    timer: 'the wall clock',
    launch: (kernels) => engines.launch(kernels),
    async time(kernels) {
      const began = performance.now();
      engines.launch(kernels);
      return (performance.now() - began) / 1000;
    },
    write(buffer, first, values, tails = []) {
      const target = view(buffer, first, values.length);
      if (buffer.kind === 'real') target.set(values);
      else
        new BigUint64Array(target.buffer, target.byteOffset, target.length).set(Array.from(values, BigInt));
      for (let i = 0; i < tails.length; i++) target[i] += tails[i];
    },
    async read(buffer, first, count) {
      await engines.catchUp();
      return view(buffer, first, count);
    },
    clear: (buffer) => void view(buffer, 0, buffer.length).fill(0),
    flush() {},
    dispose: () => engines.dispose(),
  };
}

export function cpuDevice(threads: number, options: EngineOptions, host: Host): Device {
  async function placed(buffers: readonly Buffer[]): Promise<Placement> {
    const placement = place(buffers);
    checkHostMemory(placement.bytes, host);
    await checkEngine(placement, options.engine, host);
    return placement;
  }

  return {
    kind: 'cpu',
    precision: 'f64',
    cachedPoints: threads * CACHED_POINTS,
    release() {},
    checkRoom: async (buffers) => void (await placed(buffers)),
    async load({ kernels, launches = 1 }) {
      const placement = await placed(buffersOf(kernels));
      const engines = new Changeover({ kernels, placement, threads }, options, host);
      await engines.start(launches);
      const backend = backendOn(placement, engines, threads);
      for (const buffer of placement.starts.keys())
        for (const { first, values } of buffer.initial) backend.write(buffer, first, values);
      return backend;
    },
  };
}
