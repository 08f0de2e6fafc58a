/** Finds WebGPU adapters through Dawn: hardware first, then llvmpipe, then SwiftShader. */
import type { AdapterInfo } from '../../api.js';
import { cached } from '../../arrays.js';
import type { Adapter } from '../../backends/webgpu/backend.js';
import { quote, ShocklineError } from '../../errors.js';
import { silently } from './silence.js';
import { prepareSwiftShader } from './swiftshader.js';

export const ADAPTER_ADVICE =
  "Install your GPU's Vulkan driver, or a software adapter: Mesa's llvmpipe " +
  '(apt install libegl1 libgles2 libgl1-mesa-dri), or without root, SwiftShader (npm install @sparticuz/chromium).';

/** A way to start Dawn. */
interface Route {
  readonly flags: readonly string[];
  /** The variables that it needs, or nothing if it is not available. */
  environment(): Record<string, string> | undefined;
}

interface Candidate extends AdapterInfo {
  readonly route: Route;
  /** The name by which Dawn selects it. */
  readonly fullName: string;
}

const NATIVE: Route = { flags: [], environment: () => ({}) };
const OPENGL: Route = {
  flags: ['backend=opengles'],
  environment: () => (process.platform === 'linux' ? { EGL_PLATFORM: 'surfaceless' } : undefined),
};
const SWIFTSHADER: Route = {
  flags: ['backend=vulkan'],
  environment() {
    const manifest = prepareSwiftShader();
    return manifest ? { VK_ICD_FILENAMES: manifest, VK_DRIVER_FILES: manifest } : undefined;
  },
};

const SOFTWARE = /llvmpipe|softpipe|swiftshader|basic render/i;
const REQUEST = {
  featureLevel: 'compatibility',
  powerPreference: 'high-performance',
} as GPURequestAdapterOptions;

/** Dawn's instances, which must outlive their devices. */
const alive = new Set<GPU>();
const RELEASE_MS = 100;
/** Probing changes the environment and standard error of the whole process, so one runs at a time. */
let probing: Promise<unknown> = Promise.resolve();

/** Dawn may have a callback queued for a later turn of the event loop, which crashes if its instance is gone by then. */
function release(gpu: GPU): void {
  setTimeout(() => setImmediate(() => alive.delete(gpu)), RELEASE_MS).unref();
}

function request(route: Route, name: string): Promise<{ gpu: GPU; handle: GPUAdapter | null } | undefined> {
  async function probe(): Promise<{ gpu: GPU; handle: GPUAdapter | null } | undefined> {
    const environment = route.environment();
    if (!environment) return undefined;
    const { create } = await import('webgpu');
    const before = Object.keys(environment).map((key) => [key, process.env[key]] as const);
    Object.assign(process.env, environment);
    try {
      const gpu = create([...route.flags, `adapter=${name}`]);
      alive.add(gpu);
      let handle: GPUAdapter | null = null;
      try {
        handle = await gpu.requestAdapter(REQUEST);
        return { gpu, handle };
      } finally {
        if (!handle) release(gpu);
      }
    } finally {
      for (const [key, value] of before) {
        if (value === undefined) delete process.env[key];
        else process.env[key] = value;
      }
    }
  }
  const result = probing.then(() => silently(probe));
  probing = result.catch(() => {});
  return result;
}

/** Dawn lists its adapters only in its complaint about a name that matches none. */
async function listOn(route: Route): Promise<Candidate[]> {
  const complaint = await request(route, 'no such adapter').then(() => '', String);
  return [...complaint.matchAll(/backend: '(\w+)', name: '(.*)'/g)]
    .filter(([, api]) => api !== 'null')
    .map(([, api, fullName]) => {
      const software = SOFTWARE.exec(fullName)?.[0];
      return { route, api, fullName, name: software ?? fullName, software: software !== undefined };
    });
}

const listed = new Map<Route, Promise<Candidate[]>>();
const candidatesOn = (route: Route): Promise<Candidate[]> => cached(listed, route, () => listOn(route));

/** All adapters, best first. Later routes are probed only if the caller goes on. */
async function* candidates(hardwareOnly: boolean): AsyncGenerator<Candidate> {
  const seen = new Set<string>();
  const native = await candidatesOn(NATIVE);
  function* fresh(found: readonly Candidate[], software: boolean): Generator<Candidate> {
    const added = found.filter((one) => one.software === software && !seen.has(one.fullName));
    for (const one of added) {
      if (!seen.has(one.fullName)) yield one;
      seen.add(one.fullName);
    }
  }
  yield* fresh(native, false);
  if (hardwareOnly) return;
  const opengl = await candidatesOn(OPENGL);
  yield* fresh(opengl, false);
  yield* fresh([...opengl, ...native], true);
  yield* fresh(await candidatesOn(SWIFTSHADER), true);
}

export async function allAdapters(): Promise<AdapterInfo[]> {
  const found: AdapterInfo[] = [];
  for await (const { name, api, software } of candidates(false)) found.push({ name, api, software });
  return found;
}

async function open({ route, name, fullName, software }: Candidate): Promise<Adapter | undefined> {
  const opened = await request(route, fullName).catch(() => undefined);
  if (!opened?.handle) return undefined;
  return { handle: opened.handle, name, software, release: () => release(opened.gpu) };
}

/**
 * The hardware GPU for the rank with some turn on its node. Dawn selects by name, so of several with one name, Mesa's
 * Vulkan layer is asked to show only the one that is wanted.
 */
export async function adapterInTurn(
  turn: number,
  warn: (message: string) => void,
  list: (route: Route) => Promise<Candidate[]> = candidatesOn,
): Promise<Adapter | undefined> {
  const hardwareOn = async (route: Route): Promise<Candidate[]> =>
    (await list(route)).filter(({ software }) => !software).filter(({ api }, _, all) => api === all[0].api);
  const hardware = await hardwareOn(NATIVE);
  if (hardware.length === 0) return undefined;
  const number = turn % hardware.length;
  const { fullName } = hardware[number];
  if (hardware.findIndex((other) => other.fullName === fullName) === number) return open(hardware[number]);
  const [only, another] = await hardwareOn({ ...NATIVE, environment: () => ({ DRI_PRIME: `${number}!` }) });
  if (only && !another) return open(only);
  warn(
    `ranks share one ${fullName}, since those of this node cannot be told apart. ` +
      'Install mesa-vulkan-drivers, or let each rank see one GPU, as with "srun --gpus-per-task=1".',
  );
  return open(hardware[number]);
}

export async function findAdapter(
  wanted: string | number | undefined,
  hardwareOnly: boolean,
): Promise<Adapter | undefined> {
  const names: string[] = [];
  for await (const candidate of candidates(hardwareOnly)) {
    const { name, fullName } = candidate;
    const matches =
      typeof wanted === 'string'
        ? fullName.toLowerCase().includes(wanted.toLowerCase())
        : (wanted ?? names.length) === names.length;
    names.push(`${names.length}: ${name}`);
    const adapter = matches && (await open(candidate));
    if (adapter) return adapter;
  }
  if (wanted === undefined || names.length === 0) return undefined;
  throw new ShocklineError(`there is no adapter ${quote(wanted)}. Choose from ${names.join(', ')}.`);
}
