/** Chooses an NVRTC that suits a card and its driver, and keeps what it compiles in the user's cache. */

import { isAbsolute } from 'node:path';
import { cached } from '../../arrays.js';
import { ShocklineError } from '../../errors.js';
import { spreadEntry } from '../cache.js';
import { loadKoffi } from '../koffi.js';
import type { Card } from './cards.js';
import { type Nvrtc, openNvrtc } from './nvrtc-library.js';
import { type NvrtcFile, nvrtcFiles } from './nvrtc-places.js';

/** What a kernel is compiled for. */
type CardTarget = Pick<Card, 'name' | 'capability' | 'driverVersion'>;

export interface Compiled {
  /** What cuModuleLoadData takes. */
  readonly image: Buffer;
  /** Of a thread, as ptxas reports them. Both are zero for PTX, which the driver compiles further. */
  readonly registers: number;
  readonly spilledBytes: number;
}

export interface CudaCompiler {
  readonly version: string;
  readonly path: string;
  compile(source: string, options: readonly string[]): Promise<Compiled>;
}

/** From this version on NVRTC has a cache of its own, which starts the driver, and loses the log of ptxas. */
const FIRST_WITH_CACHE = 12090;
/** Each major version of CUDA, latest first, with the oldest compute capability that it compiles for, and pip's package. */
const RELEASES = [
  { major: 13, oldest: 75, wheel: 'nvidia-cuda-nvrtc~=13.0' },
  { major: 12, oldest: 50, wheel: 'nvidia-cuda-nvrtc-cu12' },
  { major: 11, oldest: 35, wheel: 'nvidia-cuda-nvrtc-cu11' },
];

const majorOf = (version: number): number => Math.floor(version / 1000);
export const versionText = (version: number): string => `${majorOf(version)}.${(version % 1000) / 10}`;
export const capabilityText = (capability: number): string => (capability / 10).toFixed(1);

/** Why an NVRTC cannot serve a card. A cubin runs on any driver of its major version, but PTX only on a driver as late as the NVRTC. */
function objection({ version, capabilities }: Nvrtc, card: CardTarget): string | undefined {
  const isNewer = capabilities.includes(card.capability)
    ? majorOf(version) > majorOf(card.driverVersion)
    : version > card.driverVersion;
  if (card.capability < capabilities[0])
    return `no longer compiles for compute capability ${capabilityText(card.capability)}`;
  return isNewer ? `is newer than the driver, which runs CUDA ${versionText(card.driverVersion)}` : undefined;
}

function remedyFor({ name, capability, driverVersion }: CardTarget): string {
  const newest = majorOf(driverVersion);
  const release = RELEASES.find(({ major, oldest }) => major <= newest && oldest <= capability);
  if (!release) return `No NVRTC that Shockline can use suits the ${name} and its driver.`;
  const { major, wheel } = release;
  return (
    `Install NVRTC ${major}: "conda install -c conda-forge cuda-nvrtc=${major}", or "pip install ${wheel}", ` +
    `or the CUDA ${major} toolkit (on a cluster, "module load cuda"). If it is installed, set CUDA_PATH to its folder.`
  );
}

/** The first NVRTC that knows the card, or else the first that can give the driver PTX for it. */
export function chooseNvrtc(
  card: CardTarget,
  files: readonly NvrtcFile[],
  open: (file: NvrtcFile) => Nvrtc,
): Nvrtc {
  const older: Nvrtc[] = [];
  const faults: string[] = [];
  const versions = new Set<number>();
  for (const file of files) {
    try {
      const nvrtc = open(file);
      if (versions.has(nvrtc.version)) continue;
      versions.add(nvrtc.version);
      const fault = objection(nvrtc, card);
      if (fault) faults.push(`NVRTC ${versionText(nvrtc.version)} (${file.path}) ${fault}.`);
      else if (nvrtc.capabilities.includes(card.capability)) return nvrtc;
      else older.push(nvrtc);
    } catch (error) {
      if (isAbsolute(file.path)) faults.push(`${file.path} does not load (${(error as Error).message}).`);
    }
  }
  if (older.length > 0) return older[0];
  const cause = faults.length > 0 ? `. ${faults.join(' ')}` : ', which is not found.';
  throw new ShocklineError(
    `CUDA on the ${card.name} needs NVIDIA's compiler NVRTC${cause} ${remedyFor(card)}`,
  );
}

/** A program may have several functions, and the worst counts. */
const largest = (log: string, pattern: RegExp): number =>
  Math.max(0, ...[...log.matchAll(pattern)].map((match) => Number(match[1])));

/** An entry of the cache is the image, and then the two counts. */
function entryOf(image: Buffer, log: string): Buffer {
  const counts = [/Used (\d+) registers/g, /(\d+) bytes spill stores/g].map((line) => largest(log, line));
  return Buffer.concat([image, Buffer.from(Uint32Array.from(counts).buffer)]);
}

const compiledOf = (entry: Buffer): Compiled => ({
  image: entry.subarray(0, -8),
  registers: entry.readUInt32LE(entry.length - 8),
  spilledBytes: entry.readUInt32LE(entry.length - 4),
});

export function compilerOn(nvrtc: Nvrtc, capability: number): CudaCompiler {
  const nearest = Math.max(...nvrtc.capabilities.filter((known) => known <= capability));
  const format = nearest === capability ? 'CUBIN' : 'PTX';
  const fixed = [
    `--gpu-architecture=${format === 'CUBIN' ? 'sm' : 'compute'}_${nearest}`,
    '--ptxas-options=--verbose',
    // It runs on koffi's stack, and the limit belongs to the whole process.
    ...(process.platform === 'linux' ? ['--modify-stack-limit=false'] : []),
    ...(nvrtc.version >= FIRST_WITH_CACHE ? ['--no-cache'] : []),
  ];
  const version = versionText(nvrtc.version);
  const underWay = new Map<string, Promise<Compiled>>();
  return {
    version,
    path: nvrtc.path,
    async compile(source, own) {
      const options = [...fixed, ...own];
      const key = JSON.stringify([version, nvrtc.path, options, source]);
      const cache = spreadEntry('cuda', key, 'bin');
      const found = cache.read();
      if (found) return compiledOf(found.bytes);
      return cached(underWay, key, async () => {
        const { image, log } = await nvrtc
          .compile(source, options, format)
          .finally(() => underWay.delete(key));
        const entry = entryOf(image, log);
        cache.write(entry);
        return compiledOf(entry);
      });
    },
  };
}

const opened = new Map<string, Nvrtc>();

/** Throws a ShocklineError that says what to install, where no NVRTC suits. */
export async function compilerFor(card: CardTarget): Promise<CudaCompiler> {
  const koffi = await loadKoffi();
  const open = (file: NvrtcFile): Nvrtc => cached(opened, file.path, () => openNvrtc(koffi, file));
  return compilerOn(chooseNvrtc(card, nvrtcFiles(), open), card.capability);
}
