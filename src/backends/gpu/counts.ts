/** Counts what kernels ask of a GPU, from their shapes alone. */

import { cached, product, sum, times } from '../../arrays.js';
import type { KernelCounts } from '../backend.js';
import type { Arithmetic } from './arithmetic.js';
import type { GroupLaunch } from './groups.js';
import { dispatchPartsOf, gathered } from './groups.js';
import { sectorUseOf } from './sectors.js';
import { type Shaped, workgroupsOf } from './shaped.js';

const SAMPLED_WORKGROUPS = 32;
/** Its multiples fall evenly between 0 and 1, and in step with no period of the grid. */
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** The points at which the invocations of some workgroups begin. */
function sampledWorkgroups(shaped: Shaped): number[][][] {
  const { workgroup } = shaped;
  const [part] = shaped.parts;
  return times(SAMPLED_WORKGROUPS, (sample) => {
    const first = workgroup * Math.floor(((sample * GOLDEN_RATIO) % 1) * workgroupsOf(shaped, part));
    const lanes = Math.min(workgroup, shaped.invocationsOf(part) - first);
    return times(lanes, (lane) => shaped.pointOf(part, first + lane));
  });
}

function countsOfShape(shaped: Shaped, arithmetic: Arithmetic): Omit<KernelCounts, 'dispatches'> {
  const { name, parts, workgroupBytes, scheduled } = shaped;
  return {
    shape: name,
    invocations: parts.reduce((least, part) => Math.min(least, shaped.invocationsOf(part)), Infinity),
    workgroupBytes,
    operations: shaped.usual.filter((step) => 'operands' in step).length,
    repetition: sum(parts.map((part) => shaped.roundsOf(part))) / product(scheduled.kernel.size),
    sectorUse: sectorUseOf(scheduled, sampledWorkgroups(shaped), arithmetic),
  };
}

/** For launches in a row, each of one kernel. */
export function countsOf(launches: readonly GroupLaunch[], arithmetic: Arithmetic): KernelCounts[] {
  const dispatches = gathered(launches).flatMap((one) =>
    one.members.map(() => 0).with(-1, dispatchPartsOf(one).length),
  );
  const known = new Map<Shaped, Omit<KernelCounts, 'dispatches'>>();
  return launches.map(({ group, members: [member] }, i) => ({
    ...cached(known, group[member], () => countsOfShape(group[member], arithmetic)),
    dispatches: dispatches[i],
  }));
}
