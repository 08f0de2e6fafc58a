/** Each exported function is a check of `shockline doctor`. */
import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { release, type } from 'node:os';
import type { AdapterInfo, BackendOptions } from '../../api.js';
import { isSame, largestOf } from '../../arrays.js';
import { formatBytes } from '../../backends/backend.js';
import { CUDA, WGSL } from '../../backends/gpu/dialects.js';
import { runCase } from '../../driver/launch.js';
import { defineCase } from '../../importers/module/define.js';
import { capabilityText, compilerFor, versionText } from '../../node/cuda/nvrtc.js';
import { textAt } from '../../node/files.js';
import { ADAPTERS, adapterLine, DRIVER_ADVICE } from '../../node/gpu/adapters.js';
import { glibcVersion, loadDawn } from '../../node/gpu/dawn.js';
import { isNvidia } from '../../node/gpu/visible.js';
import { VULKAN_LOADER, vulkanDevices } from '../../node/gpu/vulkan.js';
import { findLauncher, MPICH, OPEN_MPI } from '../../node/mpi/launcher.js';
import { loadLibrary } from '../../node/mpi/library.js';
import { findCompiler } from '../../node/native/compiler.js';
import { NODE } from '../../node/platform.js';
import { scientific } from '../../printf.js';

/** Something that is `absent` is not needed by every user. */
export interface Finding {
  readonly verdict: 'ok' | 'absent' | 'FAILED';
  readonly text: string;
  readonly remedy?: string;
  /** Each gets a check of its own. */
  readonly adapters?: readonly { readonly name: string; readonly info: AdapterInfo }[];
}

const ok = (text: string): Finding => ({ verdict: 'ok', text });
const absent = (text: string, remedy?: string): Finding => ({ verdict: 'absent', text, remedy });
const failed = (text: string, remedy: string): Finding => ({ verdict: 'FAILED', text, remedy });

const OLDEST_NODE = '20.6';
const VERSION_BYTES = 1 << 14;
/** The differences from the CPU that rounding may cause, with a wide margin. */
const ALLOWED = { f32: 1e-4, mixed: 1e-5, df64: 1e-10, f64: 1e-12 } as const;

const firstLine = (text: string): string => text.trim().split(/\r?\n/)[0].replace(/\s+/g, ' ');

async function shockTube(options: BackendOptions): Promise<Float64Array> {
  const initial = (x: number): number[] => (x < 0.5 ? [1, 0, 2.5] : [0.125, 0, 0.25]);
  const tube = defineCase({
    model: 'euler1d',
    domain: [[0, 1]],
    cells: 64,
    scheme: 'muscl2',
    initial,
    dt: 0.002,
    end: 0.02,
    outputs: 1,
  });
  return (await runCase(tube(), { ...options, onWarning() {} }, NODE)).values;
}

export function system(): Finding {
  const name = /^PRETTY_NAME="?([^"\n]*)/m.exec(textAt('/etc/os-release') ?? '')?.[1];
  const glibc = glibcVersion();
  const facts = [name, `${type()} ${release()}`, process.arch, glibc && `glibc ${glibc}`];
  const room = `${NODE.cores} cores and ${formatBytes(NODE.freeMemory())} of memory can be used`;
  return ok(`${facts.filter(Boolean).join(', ')}; ${room}`);
}

export function node(): Finding {
  const isOld = process.versions.node.localeCompare(OLDEST_NODE, 'en', { numeric: true }) < 0;
  return isOld ? failed(process.version, `Install Node ${OLDEST_NODE} or later.`) : ok(process.version);
}

export async function cpu(): Promise<Finding> {
  await shockTube({ engine: 'wasm' });
  return ok('runs a shock tube in f64');
}

export async function dawn(): Promise<Finding> {
  await loadDawn();
  const { version } = createRequire(createRequire(import.meta.url).resolve('webgpu'))('./package.json');
  return ok(`the package webgpu ${version} loads`);
}

export async function vulkan(): Promise<Finding> {
  if (process.platform !== 'linux') return ok('not needed on this system');
  const devices = await vulkanDevices().catch((error: Error) => error);
  if (devices instanceof Error) {
    const remedy = /koffi/.test(devices.message)
      ? 'This check needs the package koffi: npm install koffi.'
      : 'A hardware GPU needs it: apt install libvulkan1, or dnf install vulkan-loader.';
    return absent(`${VULKAN_LOADER} does not load (${firstLine(devices.message)})`, remedy);
  }
  const names = devices.map(({ name, bus }) => (bus ? `${name} at ${bus}` : name));
  const text = `${VULKAN_LOADER} shows ${names.join('; ') || 'no device'}`;
  const headless = devices.find(({ hasGraphics }) => !hasGraphics);
  if (headless)
    return failed(
      text,
      `${headless.name} has no graphics queue, which Dawn needs. Install NVRTC, so that CUDA serves in its place.`,
    );
  const hasNvidia = devices.some((device) => isNvidia({ fullName: device.name, device }));
  if (!hasNvidia && textAt('/proc/driver/nvidia/version')) {
    const remedy =
      "NVIDIA's kernel driver is loaded, but Vulkan has none of its GPUs. Install the driver's graphics libraries, libegl1 and libxext6. " +
      'In a container, add graphics to NVIDIA_DRIVER_CAPABILITIES. In a job, ask for a GPU.';
    return absent(text, remedy);
  }
  return devices.length > 0
    ? ok(text)
    : absent(text, "For a hardware GPU, install its maker's Vulkan driver.");
}

/** Only f64 on a GPU needs it, or a GPU that Dawn cannot reach. */
export async function cuda(): Promise<Finding> {
  const { cards, fault } = await ADAPTERS.cuda();
  if (fault) return absent(fault.hasDriver ? 'no GPU' : "only NVIDIA's GPUs need it", fault.message);
  const facts = cards.map(
    ({ name, capability, bytes, hasFastF64 }) =>
      `${name} (capability ${capabilityText(capability)}, ${formatBytes(bytes)}, ${hasFastF64 ? 'fast' : 'slow'} f64)`,
  );
  return ok(`the driver for CUDA ${versionText(cards[0].driverVersion)} shows ${facts.join('; ')}`);
}

export async function nvrtc(): Promise<Finding> {
  const [found, faults] = [new Set<string>(), new Set<string>()];
  for (const card of (await ADAPTERS.cuda()).cards)
    await compilerFor(card).then(
      ({ version, path }) => found.add(`${version} at ${path}`),
      ({ message }: Error) => faults.add(message),
    );
  const text = [...found].join('; ') || 'CUDA cannot run without it';
  return { verdict: faults.size > 0 ? 'absent' : 'ok', text, remedy: [...faults].join('\n') };
}

export async function adapters(): Promise<Finding> {
  const warnings: string[] = [];
  const all = await ADAPTERS.list((warning) => warnings.push(warning));
  if (all.length === 0) return failed('none', DRIVER_ADVICE);
  const adapters = all.map((info) => ({ name: adapterLine(info), info }));
  const hardware = all.filter(({ software }) => !software).length;
  if (hardware === 0)
    warnings.push('Without a hardware GPU, runs take the CPU unless you give --backend gpu.');
  const text = `${hardware} hardware, ${all.length - hardware} software`;
  return { verdict: hardware > 0 ? 'ok' : 'absent', text, remedy: warnings.join(' '), adapters };
}

/** Each run begins with the device's self-test. */
export async function adapter(argument: string): Promise<Finding> {
  const { number, cuda } = JSON.parse(argument) as AdapterInfo & { number: number };
  if (cuda && !cuda.nvrtc) return absent('not tried');
  const wanted = cuda ? `cuda:${cuda.ordinal}` : number;
  const exact = await shockTube({ engine: 'wasm' });
  const found: string[] = [];
  for (const precision of (cuda ? CUDA : WGSL).precisions) {
    const values = await shockTube({ adapter: wanted, precision }).catch((error: Error) => error);
    if (values instanceof Error) return failed([...found, `${precision} fails`].join(', '), values.message);
    const difference = largestOf(values.map((value, i) => value - exact[i]));
    found.push(`${precision} differs from the CPU by ${scientific(difference, 1)}`);
    const remedy = 'Update its driver. Until then, use another --adapter, or --backend cpu.';
    if (!(difference <= ALLOWED[precision])) return failed(found.join(', '), remedy);
  }
  return ok(found.join(', '));
}

/** Native code must give the bits of WebAssembly. */
export async function compiler(): Promise<Finding> {
  const native = await shockTube({ engine: 'native' }).catch((error: Error) => error);
  if (native instanceof Error)
    return absent('the CPU runs WebAssembly, at about a third of the speed', native.message);
  const { name, version, vectors } = findCompiler();
  const text = `${name} (${version}) builds ${vectors} code`;
  return isSame(native, await shockTube({ engine: 'wasm' }))
    ? ok(text)
    : failed(`${text} that computes wrongly`, 'Name another compiler in CC, or use --engine wasm.');
}

export async function mpi(): Promise<Finding> {
  if (process.platform === 'win32')
    return absent('not supported on Windows', 'For runs on several ranks, use WSL.');
  const [launcher, chosen] = [findLauncher(), process.env.SHOCKLINE_MPI_LIBRARY];
  const names = launcher?.libraries ?? (chosen ? [chosen] : [...OPEN_MPI, ...MPICH]);
  const library = await loadLibrary(names).catch((error: Error) => error);
  const verdict = launcher || chosen ? 'FAILED' : 'absent';
  if (library instanceof Error)
    return { verdict, text: 'only runs on several ranks need it', remedy: library.message };
  const version = Buffer.alloc(VERSION_BYTES);
  library.call.Get_library_version(version, new Int32Array(1));
  const text = `${library.name} loads: ${firstLine(`${version}`).split(/[,\0]/)[0]}`;
  if (launcher) return ok(`${text}; ${launcher.sign}`);
  const hasLauncher = ['mpiexec', 'srun'].some((name) => !spawnSync(name, ['--version']).error);
  return hasLauncher
    ? ok(text)
    : absent(text, 'Neither mpiexec nor srun is on the PATH. Install one, or load your MPI module.');
}
