/** The calls of NVRTC, NVIDIA's compiler in a library. They need no driver. */
import { promisify } from 'node:util';
import { ifPossible, ShocklineError } from '../../errors.js';
import { bound, type Koffi, result } from '../koffi.js';
import { queueOf } from '../queue.js';
import type { NvrtcFile } from './nvrtc-places.js';

export interface Nvrtc {
  readonly path: string;
  /** As the driver counts: 12090 is 12.9. */
  readonly version: number;
  /** The compute capabilities that it compiles for, in rising order. */
  readonly capabilities: readonly number[];
  /** The image is a cubin, or PTX that ends in a zero byte. */
  compile(source: string, options: string[], format: ImageFormat): Promise<{ image: Buffer; log: string }>;
}

type ImageFormat = 'CUBIN' | 'PTX';

const FUNCTIONS = {
  nvrtcVersion: '_Out_ int *, _Out_ int *',
  nvrtcGetNumSupportedArchs: '_Out_ int *',
  nvrtcGetSupportedArchs: 'int *',
  nvrtcCreateProgram: '_Out_ void **, str, str, int, void *, void *',
  nvrtcDestroyProgram: 'void **',
  nvrtcGetCUBINSize: 'void *, _Out_ size_t *',
  nvrtcGetCUBIN: 'void *, void *',
  nvrtcGetPTXSize: 'void *, _Out_ size_t *',
  nvrtcGetPTX: 'void *, void *',
  nvrtcGetProgramLogSize: 'void *, _Out_ size_t *',
  nvrtcGetProgramLog: 'void *, void *',
};
const NVRTC_ERROR_BUILTIN_OPERATION_FAILURE = 7;

/** Node runs asynchronous calls on four threads, and koffi refuses to queue many. */
const inTurn = queueOf(4);
/** koffi would unload a library whose handle nothing refers to. */
const handles: unknown[] = [];

/** Throws where the file does not load, or is older than CUDA 11.2. */
export function openNvrtc(koffi: Koffi, { path, builtins }: NvrtcFile): Nvrtc {
  const library = koffi.load(path);
  handles.push(library, ...builtins.map((file) => ifPossible(() => koffi.load(file))));
  const nameOf = library.func('const char *nvrtcGetErrorString(int)');
  const calls = bound(library, FUNCTIONS, (status, name) => {
    throw new ShocklineError(`${name} gives ${nameOf(status)}`);
  });
  const compile = promisify(library.func('int nvrtcCompileProgram(void *, int, const char **)').async);
  function read(what: ImageFormat | 'ProgramLog', program: unknown): Buffer {
    const bytes = Buffer.alloc(Number(result((size) => calls[`nvrtcGet${what}Size`](program, size))));
    calls[`nvrtcGet${what}`](program, bytes);
    return bytes;
  }
  const [major, minor] = [[0], [0]];
  calls.nvrtcVersion(major, minor);
  const capabilities = new Int32Array(result<number>(calls.nvrtcGetNumSupportedArchs));
  calls.nvrtcGetSupportedArchs(capabilities);
  return {
    path,
    version: 1000 * major[0] + 10 * minor[0],
    capabilities: [...capabilities],
    compile: (source, options, format) =>
      inTurn(async () => {
        const program = result(calls.nvrtcCreateProgram, source, 'kernel.cu', 0, null, null);
        try {
          const status = await compile(program, options.length, options);
          const log = read('ProgramLog', program).toString().replace(/\0$/, '').trim();
          if (status === NVRTC_ERROR_BUILTIN_OPERATION_FAILURE)
            throw new ShocklineError(
              `${path} does not find nvrtc-builtins, the library that belongs beside it. Install NVRTC again.`,
            );
          if (status) throw new Error(`${path} gives ${nameOf(status)}:\n${log}`);
          return { image: read(format, program), log };
        } finally {
          calls.nvrtcDestroyProgram([program]);
        }
      }),
  };
}
