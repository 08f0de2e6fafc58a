/** What a word on the command line of `shockline bench` names: a benchmark, a module or a HyPar folder. */
import { existsSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import type { BackendOptions, SimulationOptions } from '../api.js';
import { accepted, demandedKind, suitedTo } from '../backends/choose.js';
import { setUp } from '../driver/launch.js';
import { checkRoom, checkRoomAt } from '../driver/room.js';
import type { Notify } from '../errors.js';
import { type Locate, quote, ShocklineError, suggest } from '../errors.js';
import type { LazyCase } from '../importers/case/case.js';
import type { Settings } from '../importers/module/define.js';
import { sizeOf } from '../mesh/grid-array.js';
import { importCase, inModule, MODULE_EXTENSION } from '../node/case-module.js';
import { type LoadedCase, loadCase } from '../node/load-case.js';
import { NODE } from '../node/platform.js';
import { BENCHMARKS } from './benchmarks.js';

/** A run this long has its kernels tuned. */
const LONG_RUN = 1e6;

export interface Changes {
  /** The points along the first axis. */
  readonly size?: number;
  readonly set?: Settings;
}

export interface BenchCase {
  readonly name: string;
  /** Its name without folders or extension. */
  readonly stem: string;
  /** Makes it ready to run, if it fits the back end, and completes the options. */
  load(given: BackendOptions): Promise<Pick<LoadedCase, 'setup' | 'locate'> & { options: SimulationOptions }>;
  /** The case to plan kernels for. Where it can, it computes its arrays only as they are read. */
  outline(): Promise<{ readonly case: LazyCase; readonly locate: Locate }>;
}

/** Machines are compared in one precision, whether or not it resolves the case. The default is f32, on a GPU. */
function forBenchmarks(given: BackendOptions): BackendOptions {
  const isChosen = given.precision !== undefined || demandedKind(accepted(given, NODE)) === 'cpu';
  return isChosen ? given : { ...given, precision: 'f32' };
}

function benchmarkCase(name: string, { size, set }: Changes, warn: Notify): BenchCase {
  if (existsSync(join(name, 'solver.inp')))
    warn(`"${name}" is Shockline's benchmark. For your folder of that name, write ./${name}.`);
  if (set)
    throw new ShocklineError(
      `--set changes a module or a folder. The benchmark "${name}" takes only --size.`,
    );
  const { lazy, make, n } = BENCHMARKS[name];
  const outline = lazy(size ?? n);
  const locate: Locate = (entry) => `${name}: ${entry}`;
  return {
    name,
    stem: name,
    async load(given) {
      const options = { ...forBenchmarks(given), onWarning: () => {} };
      await checkRoom({ size: sizeOf(outline), on: () => outline }, options, NODE);
      const whole = make(size ?? n);
      const setup = setUp({ ...whole, solver: { ...whole.solver, n_iter: LONG_RUN } }, options);
      return { setup, locate, options };
    },
    outline: async () => ({ case: outline, locate }),
  };
}

/** It gets the back end and the precision that a run would. */
function ownCase(path: string, { size, set }: Changes, warn: Notify): BenchCase {
  const isModule = MODULE_EXTENSION.test(path);
  if (size !== undefined && !isModule)
    throw new ShocklineError(`${path}: a folder has only one grid. Leave out --size.`);
  if (size !== undefined && set?.cells !== undefined)
    throw new ShocklineError('--size and --set cells both give the grid. Leave one out.');
  const settings = size === undefined ? set : { ...set, cells: size };
  return {
    name: path,
    stem: basename(resolve(path)).replace(MODULE_EXTENSION, ''),
    async load(given) {
      await checkRoomAt(path, settings, given);
      const { setup, locate } = await loadCase(path, warn, settings);
      const options = { ...suitedTo(setup.grid.points, given, setup.spec, NODE), onWarning: warn };
      return { setup, locate, options };
    },
    async outline() {
      const sketch = isModule && (await importCase(path)).sketch(settings);
      return sketch
        ? { case: sketch.on(sketch.size), locate: inModule(path) }
        : loadCase(path, warn, settings);
    },
  };
}

/** Without words, these are the main benchmarks. */
export function benchCases(words: readonly string[], changes: Changes, warn: Notify): BenchCase[] {
  const known = Object.keys(BENCHMARKS);
  return (words.length > 0 ? words : known.filter((name) => BENCHMARKS[name].isMain)).map((word) => {
    if (known.includes(word)) return benchmarkCase(word, changes, warn);
    if (existsSync(word) || MODULE_EXTENSION.test(word)) return ownCase(word, changes, warn);
    throw new ShocklineError(`there is no benchmark or folder ${quote(word)}. ${suggest(word, known)}`);
  });
}
