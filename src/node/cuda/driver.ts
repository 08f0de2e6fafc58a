/** NVIDIA's driver, through koffi. The signatures are those of the CUDA Driver API. */
import { ShocklineError } from '../../errors.js';
import { bound, type Call, type Koffi, loadKoffi } from '../koffi.js';

const FUNCTIONS = {
  cuInit: 'uint',
  cuDriverGetVersion: '_Out_ int *',
  cuDeviceGetCount: '_Out_ int *',
  cuDeviceGet: '_Out_ int *, int',
  cuDeviceGetName: 'void *, int, int',
  cuDeviceGetUuid_v2: 'void *, int',
  cuDeviceGetAttribute: '_Out_ int *, int, int',
  cuDeviceTotalMem_v2: '_Out_ size_t *, int',
  cuDevicePrimaryCtxRetain: '_Out_ void **, int',
  cuCtxSetCurrent: 'void *',
  cuMemAlloc_v2: '_Out_ uint64 *, size_t',
  cuMemFree_v2: 'uint64',
  cuMemsetD8Async: 'uint64, uint8, size_t, void *',
  cuMemcpyHtoDAsync_v2: 'uint64, void *, size_t, void *',
  cuMemcpyDtoHAsync_v2: 'void *, uint64, size_t, void *',
  cuStreamCreate: '_Out_ void **, uint',
  cuStreamSynchronize: 'void *',
  cuStreamDestroy_v2: 'void *',
  cuModuleLoadData: '_Out_ void **, void *',
  cuModuleGetFunction: '_Out_ void **, void *, str',
  cuModuleUnload: 'void *',
  cuLaunchKernel: 'void *, uint, uint, uint, uint, uint, uint, uint, void *, void *, void *',
  cuStreamBeginCapture_v2: 'void *, int',
  cuStreamEndCapture: 'void *, _Out_ void **',
  cuGraphInstantiateWithFlags: '_Out_ void **, void *, uint64',
  cuGraphLaunch: 'void *, void *',
  cuGraphDestroy: 'void *',
  cuGraphExecDestroy: 'void *',
  cuEventCreate: '_Out_ void **, uint',
  cuEventRecord: 'void *, void *',
  cuEventElapsedTime: '_Out_ float *, void *, void *',
  cuEventDestroy_v2: 'void *',
};

/** Each call throws a `CudaError` unless it succeeds. */
export type Driver = Readonly<Record<keyof typeof FUNCTIONS, Call>> & { readonly koffi: Koffi };
/** A context, stream, module, function, graph or event. */
export type Handle = unknown;

/** Values of `CUresult`. */
export const STATUS = { outOfMemory: 2, noDevice: 100 } as const;

export class CudaError extends ShocklineError {
  constructor(
    message: string,
    readonly status?: number,
  ) {
    super(message);
  }
}

async function load(): Promise<Driver> {
  const koffi = await loadKoffi();
  try {
    const library = koffi.load(process.platform === 'win32' ? 'nvcuda.dll' : 'libcuda.so.1');
    const explain = library.func('int cuGetErrorString(int, _Out_ const char **)');
    const calls = bound(library, FUNCTIONS, (status, name) => {
      const text = [null];
      explain(status, text);
      throw new CudaError(`${text[0] ?? 'unknown error'} (error ${status} of ${name})`, status);
    });
    return { ...calls, koffi };
  } catch (error) {
    throw new CudaError(`NVIDIA's driver does not load (${(error as Error).message})`);
  }
}

let loaded: Promise<Driver> | undefined;

export function loadDriver(): Promise<Driver> {
  loaded ??= load();
  return loaded;
}
