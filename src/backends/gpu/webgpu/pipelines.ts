/** Compiles a shader, and binds it to the buffers of a dispatch. */
import type { Arguments, Pipeline, Shader } from '../runtime.js';

/** WebGPU's flags, which are global names only in a browser. */
export const USAGE = {
  mapRead: 1,
  copySource: 4,
  copyTarget: 8,
  uniform: 64,
  storage: 128,
  queryResolve: 512,
} as const;
const COMPUTE_STAGE = 4;

export interface Dispatch {
  readonly pipeline: GPUComputePipeline;
  readonly bindGroup: GPUBindGroup;
  readonly groups: readonly [number, number];
  readonly share: number;
}

/** A pipeline says only that its module is invalid. The module knows why. */
async function compilerErrors(module: GPUShaderModule, code: string): Promise<string> {
  const errors = (await module.getCompilationInfo()).messages.filter(({ type }) => type === 'error');
  const lines = code.split('\n');
  return errors
    .map(({ lineNum, message }) => `Line ${lineNum}: ${message}\n  ${lines[lineNum - 1] ?? ''}`)
    .join('\n');
}

/** The struct `Part` of entry.wgsl. Its numbers begin after the zero, at the next multiple of 16 bytes. */
function partBuffer(device: GPUDevice, numbers: readonly number[]): GPUBuffer {
  const words = Int32Array.of(0, 0, 0, 0, ...numbers);
  const buffer = device.createBuffer({ size: words.byteLength, usage: USAGE.uniform | USAGE.copyTarget });
  device.queue.writeBuffer(buffer, 0, words);
  return buffer;
}

export async function compile(
  device: GPUDevice,
  { name: label, code, bindings }: Shader,
): Promise<Pipeline<GPUBuffer, Dispatch>> {
  const types = bindings.map(({ isWritten }) => (isWritten ? 'storage' : 'read-only-storage'));
  const layout = device.createBindGroupLayout({
    entries: (['uniform', ...types] as const).map((type, binding) => ({
      binding,
      visibility: COMPUTE_STAGE,
      buffer: { type },
    })),
  });
  const module = device.createShaderModule({ label, code });
  const pipeline = await device
    .createComputePipelineAsync({
      label,
      layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
      compute: { module },
    })
    .catch(async (error: Error) => {
      const reason = (await compilerErrors(module, code)) || error.message;
      throw new Error(`the kernel "${label}" does not compile. ${reason.trim()}`, { cause: error });
    });

  function dispatchOf({ ranges, numbers, workgroups, share }: Arguments<GPUBuffer>): Dispatch {
    const resources = [
      { buffer: partBuffer(device, numbers) },
      ...ranges.map(({ memory, offset, size }) => ({ buffer: memory, offset, size })),
    ];
    const entries = resources.map((resource, binding) => ({ binding, resource }));
    const rows = Math.ceil(workgroups / device.limits.maxComputeWorkgroupsPerDimension);
    const bindGroup = device.createBindGroup({ layout, entries });
    return { pipeline, bindGroup, groups: [Math.ceil(workgroups / rows), rows], share };
  }
  return { dispatchOf };
}
