import { availableParallelism, freemem, totalmem } from 'node:os';
import { Worker } from 'node:worker_threads';
import type { Platform } from '../backends/choose.js';
import { readShader } from '../shaders.js';
import { DISK_CACHE } from './cache.js';
import { ADAPTER_ADVICE, findAdapter } from './gpu/adapters.js';

export const NODE: Platform = {
  readShader,
  cores: availableParallelism(),
  startThread(body, data) {
    const code = `(${body})(require('node:worker_threads').workerData).serve()`;
    const worker = new Worker(code, { eval: true, workerData: data, execArgv: [] });
    // The other threads do the share of one that cannot start.
    worker.on('error', () => {}).unref();
  },
  freeMemory() {
    // Only Linux counts, as free, the memory that it can take back from its caches.
    const onMachine = process.platform === 'linux' ? freemem() : totalmem();
    return Math.min(onMachine, (process.constrainedMemory() || Infinity) - process.memoryUsage.rss());
  },
  cache: DISK_CACHE,
  findAdapter,
  adapterAdvice: ADAPTER_ADVICE,
};
