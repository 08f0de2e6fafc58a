/** How the shaders of the GPU layer are compiled for CUDA. */
import type { Shader } from '../../backends/gpu/runtime.js';
import type { Compiled, CudaCompiler } from './nvrtc.js';

/** f32 gets what WGSL promises, which is faster: subnormal numbers vanish, and quotients, roots, exp and log are approximate. */
const F32_OPTIONS = ['--use_fast_math', '--ftz=true'];
/** On an H100, twice the threads were worth 100 bytes of spills, and not 450. */
const MOST_SPILLED_BYTES = 200;

/** With the registers that entry.cu allows, or with twice as many where too much would spill. */
export async function compileShader(compiler: CudaCompiler, shader: Shader): Promise<Compiled> {
  const { name, code, precision } = shader;
  const options = precision === 'f64' ? [] : F32_OPTIONS;
  try {
    // A sweep in df64 takes seconds to compile, and hardly ever fits.
    const tight = precision === 'df64' ? undefined : await compiler.compile(code, options);
    if (tight && tight.spilledBytes <= MOST_SPILLED_BYTES) return tight;
    return await compiler.compile(code, [...options, '-DREGISTERS=256']);
  } catch (cause) {
    throw new Error(`the kernel "${name}" does not compile. ${(cause as Error).message}`, { cause });
  }
}
