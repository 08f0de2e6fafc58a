/** An adapter of WebGPU, from Dawn or from a browser. */
import { WGSL } from '../dialects.js';
import type { Adapter } from '../runtime.js';

interface Found extends Pick<Adapter, 'name' | 'software' | 'release'> {
  readonly handle: GPUAdapter;
}

export const webGpuAdapter = (found: Found): Adapter & Found => ({
  ...found,
  dialect: WGSL,
  limits: found.handle.limits,
  open: async () => (await import('./runtime.js')).openWebGpu(found.handle, found.name),
});
