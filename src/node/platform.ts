import { Worker } from 'node:worker_threads';
import type { Platform } from '../backends/choose.js';
import { readShader } from '../shaders.js';
import { TIMINGS } from './cache.js';
import { ADAPTER_ADVICE, ADAPTERS } from './gpu/adapters.js';
import { ownResources, portionOf } from './resources.js';

export const NODE: Platform = {
  readShader,
  cores: portionOf(ownResources()).cores,
  usualEngine: () => process.env.SHOCKLINE_ENGINE || undefined,
  usualShape: () => process.env.SHOCKLINE_SHAPE || undefined,
  startThread(body, data) {
    const code = `(${body})(require('node:worker_threads').workerData).serve()`;
    const worker = new Worker(code, { eval: true, workerData: data, execArgv: [] });
    // The other threads do the share of one that cannot start.
    worker.on('error', () => {}).unref();
  },
  toolchain: async () => (await import('./native/toolchain.js')).findToolchain(),
  freeMemory: () => portionOf(ownResources()).bytes,
  cache: TIMINGS,
  findAdapter: (wanted, fastOnly, warn, precision) => ADAPTERS.find({ wanted, fastOnly, warn, precision }),
  adapterAdvice: ADAPTER_ADVICE,
};
