/** Refuses a grid that does not fit, from its sizes alone, before any time goes into its arrays. */

import type { BackendOptions } from '../api.js';
import { product } from '../arrays.js';
import { buffersOf, checkHostMemory } from '../backends/backend.js';
import { chooseDevice, type Platform } from '../backends/choose.js';
import { unlessFaulty } from '../errors.js';
import type { Sketch } from '../importers/case/case.js';
import { specificationOf } from '../importers/case/import.js';
import { sketchOfMember } from '../importers/hypar/folder.js';
import { groupFileOf } from '../importers/hypar/group-files.js';
import type { Settings } from '../importers/module/define.js';
import { mapArrays, ones, sizeOf } from '../mesh/grid-array.js';
import { importCase, MODULE_EXTENSION } from '../node/case-module.js';
import { diskFolder } from '../node/files.js';
import { NODE } from '../node/platform.js';
import { ALONE, type Communicator } from '../parallel/communicator.js';
import { setupOf } from '../setup/setup-of.js';
import { planStep } from '../solver/plan.js';
import type { Specification } from '../spec/specification.js';

/** Smaller grids are filled as quickly as they could be checked. */
const FEWEST_POINTS = 1 << 20;
/** Even the coordinates of a longer axis take time, so a shorter one stands for it. */
const LONGEST_AXIS = 1 << 16;
/** The ghost points and the padding of a shortened axis must not be scaled up with it. */
const MARGIN = 64;

/** The same case without its body, and with arrays that cost nothing to make. */
function plainOf(spec: Specification): Specification {
  const size = sizeOf(spec);
  return {
    ...mapArrays(spec, ({ length }) => ones(size, length / product(size))),
    body: undefined,
    measurements: { ...spec.measurements, probes: undefined, history: undefined },
  };
}

/**
 * Plans the kernels of a case, and asks the back end whether their buffers fit beside the case's own arrays. Whatever
 * else is wrong with the case is reported when it is read in full.
 */
export async function checkRoom(
  sketch: Sketch | undefined,
  options: BackendOptions,
  platform: Platform,
  comm: Communicator = ALONE,
): Promise<void> {
  if (!sketch || product(sketch.size) / comm.size < FEWEST_POINTS) return;
  const size = sketch.size.map((count) => Math.min(count, LONGEST_AXIS));
  const scale = product(sketch.size.map((count) => Math.max(1, count / (LONGEST_AXIS + MARGIN * comm.size))));
  const given = unlessFaulty(() => sketch.on(size));
  if (!given) return;
  const held = (8 * scale * (given.initial.length + (given.exact?.length ?? 0))) / comm.size;
  checkHostMemory(held, platform);
  const setup = unlessFaulty(() =>
    setupOf(plainOf(specificationOf(given, () => {}).spec), () => {}, comm, { isOutline: true }),
  );
  if (!setup) return;
  const rest = { ...platform, freeMemory: () => Math.max(0, platform.freeMemory() - held) };
  const device = await chooseDevice(options, setup.spec.hardware, rest, () => {});
  const kernels = unlessFaulty(() => planStep([setup], device, platform.readShader).kernels) ?? [];
  const points = product(setup.split.own.size);
  await device.checkRoom(
    buffersOf(kernels).map((buffer) =>
      buffer.length < points ? buffer : { ...buffer, length: Math.floor(scale * buffer.length) },
    ),
  );
}

/** The same for the folder or the module at a path. */
export async function checkRoomAt(
  path: string,
  settings: Settings | undefined,
  options: BackendOptions,
  platform: Platform = NODE,
): Promise<void> {
  if (MODULE_EXTENSION.test(path))
    return checkRoom((await importCase(path)).sketch(settings), options, platform);
  const folder = diskFolder(path);
  if (!groupFileOf(folder)) await checkRoom(sketchOfMember(0, folder, settings), options, platform);
}
