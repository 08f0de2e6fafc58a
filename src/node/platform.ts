import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import type { Platform } from '../backends/choose.js';
import { ADAPTER_ADVICE, findAdapter } from './adapters.js';

export const NODE: Platform = {
  readShader: (path) => readFileSync(new URL(`../../shaders/${path}`, import.meta.url), 'utf8'),
  cores: availableParallelism(),
  startThread(body, data) {
    const code = `(${body})(require('node:worker_threads').workerData).serve()`;
    const worker = new Worker(code, { eval: true, workerData: data, execArgv: [] });
    // The other threads do the share of one that cannot start.
    worker.on('error', () => {}).unref();
  },
  findAdapter,
  adapterAdvice: ADAPTER_ADVICE,
};
