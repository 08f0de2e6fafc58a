// The other tests of this folder are worth only what the stand-in catches.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CXX, LIBRARY_FLAGS, SOURCES } from '../support/cuda/stand-in.mjs';
import { ROOT } from '../support/folders.js';

/** Runs a script beside a kernel of two blocks, and a buffer of 64 doubles that holds 0, 1, 2 and so on. */
function outcomeOf(script, kernel = 'u[i] += 1;', env = {}) {
  const source = `extern "C" __global__ void __launch_bounds__(32, 1) run(double* u) {
    __shared__ double row[32];
    const int lane = threadIdx.x, i = 32 * blockIdx.x + lane;
    ${kernel}
  }`;
  const program = `
    import { cudaCards } from './dist/node/cuda/cards.js';
    import { loadDriver } from './dist/node/cuda/driver.js';
    import { result } from './dist/node/koffi.js';
    import { compilerFor } from './dist/node/cuda/nvrtc.js';
    const [cu, [card]] = [await loadDriver(), await cudaCards()];
    const { image } = await (await compilerFor(card)).compile(${JSON.stringify(source)}, []);
    cu.cuCtxSetCurrent(result(cu.cuDevicePrimaryCtxRetain, 0));
    const [module, stream] = [result(cu.cuModuleLoadData, image), result(cu.cuStreamCreate, 0)];
    const [memory, u] = [BigInt(result(cu.cuMemAlloc_v2, 512)), new Float64Array(64).map((_, i) => i)];
    const parameters = cu.koffi.alloc('uint64', 2);
    const bind = (address) => cu.koffi.encode(parameters, 'uint64', [cu.koffi.address(parameters) + 8n, address], 2);
    const kernel = result(cu.cuModuleGetFunction, module, 'run');
    const launch = (threads = 32) => cu.cuLaunchKernel(kernel, 2, 1, 1, threads, 1, 1, 0, stream, parameters, null);
    const wait = () => cu.cuStreamSynchronize(stream);
    const read = (from = memory) => cu.cuMemcpyDtoHAsync_v2(u, from, 512, stream);
    bind(memory);
    cu.cuMemcpyHtoDAsync_v2(memory, u, 512, stream);
    ${script};
    console.log(u.join());`;
  const options = { cwd: ROOT, encoding: 'utf8', env: { ...process.env, ...env } } as const;
  const outcome = spawnSync(process.execPath, ['--input-type=module', '-e', program], options);
  return { ...outcome, values: outcome.stdout.split(',').map(Number) };
}

const RUN = 'launch(); read(); wait()';
const CAPTURE = 'cu.cuStreamBeginCapture_v2(stream, 1)';
const each = (of) => Array.from({ length: 64 }, (_, i) => of(i));

test.each([
  ['no current context', 'cu.cuCtxSetCurrent(null); launch()', undefined, 'no current context'],
  ['a handle of another kind', 'cu.cuStreamSynchronize(module)', undefined, 'of another kind'],
  ['a second free', 'cu.cuMemFree_v2(memory); cu.cuMemFree_v2(memory)', undefined, 'destroyed'],
  ['a copy past the end', 'read(memory + 8n)', undefined, 'outside all allocations'],
  ['too many threads', 'launch(33)', undefined, 'launch bounds'],
  ['a free before the wait', 'wait(); launch(); cu.cuMemFree_v2(memory); wait()', undefined, 'outside all'],
  ['an unload before the wait', 'launch(); cu.cuModuleUnload(module); wait()', undefined, 'destroyed'],
  ['a wait in a capture', `${CAPTURE}; wait()`, undefined, 'being captured'],
  ['an allocation in a capture', `${CAPTURE}; result(cu.cuMemAlloc_v2, 8)`, undefined, 'being captured'],
  ['a copy in a capture', `${CAPTURE}; read()`, undefined, 'being captured'],
  ['a load past the end', RUN, 'u[i] = u[i + 1];', 'outside all allocations'],
  ['a store before the start', `${RUN}; cu.cuMemFree_v2(memory)`, 'u[i - 1] = 0;', 'beside the allocation'],
  ['an index outside shared memory', RUN, 'row[lane] = 1; u[i] = row[lane - 1];', 'outside its array'],
  ['a barrier in a branch', RUN, 'if (lane > 0) __syncthreads();', 'only some threads'],
])('%s is a misuse, even if the caller ignores the error', (_, script, kernel, message) => {
  const { status, stderr } = outcomeOf(`try { ${script} } catch {}`, kernel);
  expect([status, stderr]).toEqual([70, expect.stringContaining(message)]);
});

test('a barrier makes shared memory whole, and without it a thread meets NaN', () => {
  const reversing = (barrier) => outcomeOf(RUN, `row[lane] = u[i]; ${barrier} u[i] = row[31 - lane];`).values;
  expect(reversing('__syncthreads();')).toEqual(each((i) => i ^ 31));
  expect(reversing('').filter(Number.isNaN)).toHaveLength(32);
});

test.each([
  ['fresh memory', 'read(BigInt(result(cu.cuMemAlloc_v2, 512))); wait()'],
  ['a read before its wait', 'read()'],
])('%s holds NaN', (_, script) => {
  expect(outcomeOf(script).values).toEqual(each(() => Number.NaN));
});

test('a graph runs only when it is launched, with the parameters that it was captured with', () => {
  const script = `const graph = [null]; ${CAPTURE}; launch(); cu.cuStreamEndCapture(stream, graph); bind(0n);
    const executable = result(cu.cuGraphInstantiateWithFlags, graph[0], 0);
    for (const _ of [1, 2, 3]) cu.cuGraphLaunch(executable, stream);
    read(); wait()`;
  expect(outcomeOf(script).values).toEqual(each((i) => i + 3));
});

test('the estimate of a reciprocal has only an upper word, and no other PTX compiles', () => {
  const estimate = (name) => `double x = u[i], r; asm("${name}.f64 %0, %1;" : "=d"(r) : "d"(x)); u[i] = r;`;
  const { values } = outcomeOf(RUN, estimate('rcp.approx.ftz'));
  expect(values.slice(0, 4)).toEqual([Infinity, 1, 0.5, Math.floor(2 ** 22 / 3) / 2 ** 22]);
  expect(outcomeOf(RUN, estimate('rcp.rn')).stderr).toContain('poisoned');
});

// .ci/cuda names the folder of cuda.h and nvrtc.h.
test.runIf(process.env.CUDA_HEADERS).each(['driver.cpp', 'nvrtc.cpp'])(
  "%s has the signatures and constants of NVIDIA's header",
  (source) => {
    const flags = ['-DNVIDIA_HEADERS', '-DHEADERS=""', `-I${process.env.CUDA_HEADERS}`, '-fsyntax-only'];
    const { status, stderr } = spawnSync(CXX, [...LIBRARY_FLAGS, ...flags, join(SOURCES, source)]);
    expect([status, `${stderr}`]).toEqual([0, '']);
  },
);
