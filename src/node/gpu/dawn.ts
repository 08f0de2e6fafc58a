/** Dawn, the WebGPU of Node: how to load it, and how to ask it for adapters. */
import { GpuUnavailable } from '../../backends/choose.js';
import { probing, type Variables } from './probing.js';

/** A way to start Dawn. */
export interface Route {
  readonly flags: readonly string[];
  /** The variables that it needs, or nothing if it is not available. */
  environment(): Variables | undefined;
}

/** An adapter as Dawn lists it. */
export interface Listed {
  readonly api: string;
  readonly fullName: string;
}

interface Opened {
  readonly handle: GPUAdapter;
  release(): void;
}

const CONTAINER = 'Shockline in a container, as docs/machines.md describes';
const OLDEST_GLIBC = '2.34';
const OLD_GLIBC = `It needs glibc ${OLDEST_GLIBC}, which Rocky Linux 8 and Ubuntu 20.04 lack. Run ${CONTAINER}.`;

/** The causes that the system's message can show, most telling first, and their remedies. */
const CAUSES: readonly (readonly [RegExp, string])[] = [
  [/GLIBC_\d/, OLD_GLIBC],
  [
    /Error relocating|Error loading shared library/,
    `It needs glibc, and this system has musl. Run ${CONTAINER}.`,
  ],
  [
    /GLIBCXX_|CXXABI_|libstdc\+\+/,
    'It needs the C++ library of GCC 12 (GLIBCXX_3.4.30), which Rocky Linux 9 lacks. ' +
      `Put a newer libstdc++.so.6 on LD_LIBRARY_PATH, as "module load gcc" may do, or run ${CONTAINER}.`,
  ],
  [/Cannot find package/, 'Install it with "npm install".'],
  [
    /Cannot find module/,
    'Its package has no binary for this kind of machine, or is damaged. Install Shockline again.',
  ],
];
const USUAL_CAUSES: Partial<Record<NodeJS.Platform, string>> = {
  darwin: 'It needs macOS 15 or later.',
  win32: "It needs Microsoft's Visual C++ runtime: winget install Microsoft.VCRedist.2015+.x64 (or .arm64).",
};

/** The version of the C library, on a system that has glibc. */
export const glibcVersion = (): string | undefined =>
  (process.report.getReport() as { header: Record<string, string> }).header.glibcVersionRuntime;

/** The system's message names only the first thing that is missing. A newer C++ library would not mend an old glibc. */
export function whyDawnFails(message: string, system: NodeJS.Platform, glibc: string | undefined): string {
  const isOld = glibc !== undefined && glibc.localeCompare(OLDEST_GLIBC, 'en', { numeric: true }) < 0;
  const known = isOld ? OLD_GLIBC : CAUSES.find(([sign]) => sign.test(message))?.[1];
  const remedy = known ?? USUAL_CAUSES[system] ?? `Install Shockline again, or run ${CONTAINER}.`;
  return `Dawn, the WebGPU library, does not load (${message.split(/\r?\n/)[0]}). ${remedy}`;
}

export const loadDawn = (): Promise<typeof import('webgpu')> =>
  import('webgpu').catch((cause) => {
    throw new GpuUnavailable(whyDawnFails(`${cause?.message}`, process.platform, glibcVersion()), { cause });
  });

const REQUEST = {
  featureLevel: 'compatibility',
  powerPreference: 'high-performance',
} as GPURequestAdapterOptions;

/** Dawn's instances, which must outlive their devices. */
const alive = new Set<GPU>();
const RELEASE_MS = 100;

/** Dawn may have a callback queued for a later turn of the event loop, which crashes if its instance is gone by then. */
function release(gpu: GPU): void {
  setTimeout(() => setImmediate(() => alive.delete(gpu)), RELEASE_MS).unref();
}

/** Dawn opens the first adapter whose name contains the given name. */
export async function openOn(route: Route, name: string): Promise<Opened | undefined> {
  const { create } = await loadDawn();
  const environment = route.environment();
  if (!environment) return undefined;
  return probing(environment, async () => {
    const gpu = create([...route.flags, `adapter=${name}`]);
    alive.add(gpu);
    let handle: GPUAdapter | null = null;
    try {
      handle = await gpu.requestAdapter(REQUEST);
      return handle ? { handle, release: () => release(gpu) } : undefined;
    } finally {
      if (!handle) release(gpu);
    }
  });
}

/** Dawn lists its adapters only in its complaint about a name that matches none. */
export async function listOn(route: Route): Promise<Listed[]> {
  await loadDawn();
  const complaint = await openOn(route, 'no such adapter').then(() => '', String);
  return [...complaint.matchAll(/backend: '(\w+)', name: '(.*)'/g)]
    .filter(([, api]) => api !== 'null')
    .map(([, api, fullName]) => ({ api, fullName }));
}
