/** Refuses a grid that does not fit, from its sizes alone, before any time goes into its arrays. */
import type { BackendOptions } from '../api.js';
import { product } from '../arrays.js';
import { checkHostMemory } from '../backends/backend.js';
import { chooseDevice, type Platform } from '../backends/choose.js';
import { fromRuns, type LazyCase, mapArrays, sizeOf } from '../case/grid-array.js';
import { standInFor } from '../formats/hypar/folder.js';
import { importCase, MODULE_EXTENSION } from '../node/case-module.js';
import { diskFolder } from '../node/files.js';
import { NODE } from '../node/platform.js';
import { ALONE, type Communicator } from '../parallel/communicator.js';
import type { Settings } from '../problem/define.js';
import { resolveCase } from '../setup/setup.js';
import { planStep } from '../solver/plan.js';

/** Smaller arrays are made as quickly as they could be checked. */
const FEWEST_NUMBERS = 1 << 21;

/** Whatever is wrong with a case is reported when it is read in full. */
function unlessFaulty<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** The same case without its body, and with arrays that cost nothing to make. */
function plain(given: LazyCase): LazyCase {
  const size = sizeOf(given);
  const ones = mapArrays(given, ({ length }) =>
    fromRuns(size, length / product(size), (values) => values.fill(1)),
  );
  return { ...ones, body: undefined, solver: { ...given.solver, probes: undefined } };
}

/** `describe` gives a case whose arrays are made only where they are read. */
export async function checkRoom(
  describe: () => LazyCase,
  options: BackendOptions,
  platform: Platform,
  comm: Communicator = ALONE,
): Promise<void> {
  const given = unlessFaulty(describe);
  if (!given || !(given.initial.length / comm.size >= FEWEST_NUMBERS)) return;
  const held = (8 * (given.initial.length + (given.exact?.length ?? 0))) / comm.size;
  checkHostMemory(held, platform);
  const setup = unlessFaulty(() => resolveCase(plain(given), () => {}, comm, true));
  if (!setup) return;
  const rest = { ...platform, freeMemory: () => Math.max(0, platform.freeMemory() - held) };
  const device = await chooseDevice(options, setup.solver, rest, () => {});
  await device.checkRoom(
    unlessFaulty(() => planStep([setup], device.precision, platform.readShader).kernels) ?? [],
  );
}

/** The same for the folder or the module at a path. */
export async function checkRoomAt(
  path: string,
  settings: Settings | undefined,
  options: BackendOptions,
  platform: Platform = NODE,
): Promise<void> {
  if (!MODULE_EXTENSION.test(path))
    return checkRoom(() => standInFor(0, diskFolder(path), settings), options, platform);
  const { isLazy, defineLazily } = await importCase(path);
  if (isLazy) await checkRoom(() => defineLazily(settings), options, platform);
}
