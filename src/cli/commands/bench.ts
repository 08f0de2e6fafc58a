/** `shockline bench`: times cases on this machine, kernel by kernel, or writes their kernels for a hardware GPU. */
import { arch, cpus, type } from 'node:os';
import { join } from 'node:path';
import type { BackendInfo, BackendOptions } from '../../api.js';
import { accepted } from '../../backends/choose.js';
import { CUDA } from '../../backends/gpu/dialects.js';
import { locating, ShocklineError } from '../../errors.js';
import { backendLine } from '../../formats/hypar/summaries.js';
import { sizeOf } from '../../mesh/grid-array.js';
import { prepareFolder, writeAtomically } from '../../node/files.js';
import { NODE } from '../../node/platform.js';
import { significant } from '../../printf.js';
import { type BenchCase, benchCases, type Changes } from '../../studies/bench-cases.js';
import { planForHardware } from '../../studies/hardware.js';
import { type Cost, profile, totalOf } from '../../studies/profile.js';
import { type StepTime, withStepTime } from '../../studies/step-time.js';
import { print, printTable, warn } from '../terminal/print.js';

export interface BenchFlags extends BackendOptions, Changes {
  readonly seconds: number;
  readonly emit?: string;
  readonly json?: boolean;
}

/** What the report has of one case. */
interface CaseReport extends Partial<StepTime> {
  readonly name: string;
  readonly size: readonly number[];
  readonly backend?: BackendInfo;
  readonly timer?: string;
  /** Per point per stage. Implicit steps have neither this nor kernels, since their solves vary in length. */
  readonly seconds?: number;
  readonly kernels: readonly Cost[];
  readonly files?: readonly string[];
}

const REPORT_VERSION = 1;
const LONGEST_NAME = 64;
const ADDITIVE = "Implicit steps, super-time-steps and PETSc's methods";

async function timed({ name, load }: BenchCase, flags: BenchFlags): Promise<CaseReport> {
  const { setup, locate, options } = await load(flags);
  const { size, points } = setup.grid;
  return locating(locate, () =>
    withStepTime(setup, flags.seconds, options, NODE, async (time, solver) => {
      const { info, timer } = solver.engine;
      const entry = { name, size, backend: info, ...time };
      if (setup.additive) return { ...entry, kernels: [] };
      const seconds = time.secondsPerStep / points / setup.tableau.stages.length;
      return { ...entry, timer, seconds, kernels: await profile(solver) };
    }),
  );
}

/** A user's word as part of a file's name. */
const harmless = (word: string): string =>
  word.replace(/\W+/g, '-').replace(/^-|-$/g, '').slice(0, LONGEST_NAME) || 'case';

/** What the files of each case begin with. Cases of one name get their places as well. */
function prefixesOf(cases: readonly BenchCase[]): string[] {
  const stems = cases.map(({ stem }) => harmless(stem));
  const isShared = (stem: string): boolean =>
    stems.filter((other) => other.toLowerCase() === stem.toLowerCase()).length > 1;
  return stems.map((stem, i) => (isShared(stem) ? `${stem}.${i + 1}` : stem));
}

async function emitted(
  { name, outline }: BenchCase,
  flags: BenchFlags,
  folder: string,
  prefix: string,
): Promise<CaseReport> {
  const { precision = 'f32', shape, backend, engine = 'auto', threads, adapter } = accepted(flags, NODE);
  const isCuda = String(adapter).toLowerCase() === 'cuda';
  if (backend === 'cpu' || engine !== 'auto' || threads !== undefined || (adapter !== undefined && !isCuda))
    throw new ShocklineError(
      '--emit writes the shaders of a hardware GPU, and runs nothing. It goes with --size, --set, --shape, --precision and --adapter cuda.',
    );
  const { case: given, locate } = await outline();
  const { shaders, dialect, costs } = locating(locate, () =>
    planForHardware(given, precision, shape, NODE.readShader, isCuda ? CUDA : undefined),
  );
  const digits = Math.max(2, `${shaders.length - 1}`.length);
  prepareFolder(folder);
  const files = shaders.map((shader, i) => {
    const file = `${prefix}-${precision}-${String(i).padStart(digits, '0')}-${harmless(shader.name)}.${dialect.extension}`;
    writeAtomically(join(folder, file), [shader.code]);
    return file;
  });
  return { name, size: sizeOf(given), kernels: costs, files };
}

function summaryOf({ files, kernels, seconds, secondsPerStep = 0, steps, timer }: CaseReport): string {
  const counts = kernels.length > 0 ? 'These are counts, not times:' : `${ADDITIVE} have no counts.`;
  if (files) return `${files.length} shaders for a hardware GPU. ${counts}`;
  const step = `${significant(1e3 * secondsPerStep)} ms a step`;
  return seconds === undefined
    ? `${step}, the mean of ${steps}. ${ADDITIVE} are timed only as a whole.`
    : `${significant(1e9 * seconds)} ns per point per stage, ${step}. By ${timer}:`;
}

const COLUMNS: Readonly<Record<string, (cost: Cost) => string | undefined>> = {
  kernel: ({ name }) => name,
  ns: ({ seconds }) => (seconds === undefined ? undefined : significant(1e9 * seconds)),
  operations: ({ operations }) => operations?.toFixed(0),
  bytes: ({ bytes }) => bytes?.toFixed(0),
  dispatches: ({ dispatches }) => dispatches?.toFixed(1),
  shape: ({ shape }) => shape,
  invocations: ({ invocations }) => invocations?.toFixed(0),
  repetition: ({ repetition }) => repetition?.toFixed(2),
  'sectors, %': ({ sectorUse }) => (sectorUse === undefined ? undefined : (100 * sectorUse).toFixed(0)),
};

/** A column that no kernel has is left out. */
function printEntry(entry: CaseReport): void {
  const { name, size, backend, kernels } = entry;
  if (backend) print(backendLine(backend));
  print(`${name}, ${size.join(' x ')}: ${summaryOf(entry)}`);
  if (kernels.length === 0) return;
  const costs = [...kernels, totalOf('all', kernels)];
  const columns = Object.entries(COLUMNS).flatMap(([title, cellOf]) => {
    const cells = costs.map((cost) => cellOf(cost) ?? '');
    return cells.some(Boolean) ? [[title, ...cells]] : [];
  });
  printTable(columns, '  ');
}

export async function benchCommand(
  words: readonly string[],
  flags: BenchFlags,
  release: string,
): Promise<void> {
  const chosen = benchCases(words, flags, warn);
  const prefixes = prefixesOf(chosen);
  const cases: CaseReport[] = [];
  for (const [i, one] of chosen.entries()) {
    const entry = await (flags.emit === undefined
      ? timed(one, flags)
      : emitted(one, flags, flags.emit, prefixes[i]));
    cases.push(entry);
    if (!flags.json) printEntry(entry);
  }
  const machine = {
    system: type(),
    arch: arch(),
    processor: cpus()[0]?.model,
    cores: NODE.cores,
    node: process.version,
  };
  if (flags.json)
    print(JSON.stringify({ version: REPORT_VERSION, shockline: release, machine, cases }, undefined, 2));
}
