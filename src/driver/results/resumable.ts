/** Refuses to resume a case that has changed in a way which the rest of its run could not honour. */
import { isSame } from '../../arrays.js';
import { ShocklineError } from '../../errors.js';
import type { RunRecord } from '../../formats/run-record.js';
import type { Settings } from '../../importers/module/define.js';
import { valuesIn } from '../../mesh/grid-array.js';
import { forgetModules, importCase } from '../../node/case-module.js';
import { plain } from '../../node/results/case-record.js';
import type { SavedRun } from '../../node/results/checkpoint-file.js';
import {
  anyDiffers,
  type Checksums,
  checksumsOf,
  differs,
  initialChecksums,
  recordingChecksums,
} from '../../setup/checksums.js';
import { averagesKey } from '../../setup/recording.js';
import type { Setup } from '../../setup/setup.js';
import type { StoredArray } from '../../solver/checkpoint.js';
import type { JobMember } from '../job.js';

type Saved = SavedRun<StoredArray>;

/** Coordinates that have passed through a text file may have few digits. */
const SAME_GRID = 1e-6;
const SAME_RECORDING = 1e-10;
/** Another machine may round a sine otherwise. */
const SAME_STATE = 1e-13;

const refusal = (problem: string): ShocklineError =>
  new ShocklineError(`${problem}. Undo the change, or start afresh.`);

function checkGrid({ checksums: before = {} }: Saved, setup: Setup): void {
  const now = checksumsOf(setup);
  const extent = Math.max(...setup.grid.coordinates.map((x) => x[x.length - 1] - x[0]));
  const shift = Math.abs(before['grid origin']?.[0] - now['grid origin'][0]);
  const isMoved = shift > SAME_GRID * extent && differs('grid origin', before, now, SAME_GRID);
  if (isMoved || differs('grid spacing', before, now, SAME_GRID))
    throw refusal("the checkpoint is for a grid whose points lie elsewhere than the case's");
}

/** PETSc's last step may pass over the final time. */
function checkEnd({ position: { step, time, dt } }: Saved, { timing, additive }: Setup): void {
  const passes = (reached: number, end: number = Infinity): boolean => reached > end * (1 + SAME_RECORDING);
  const isPast =
    'dt' in timing
      ? step > timing.lastStep || passes(time - dt, additive?.finalTime?.time)
      : passes(time, timing.end);
  if (isPast)
    throw refusal(`the checkpoint is from step ${step}, at t = ${time}, which is past the end of the case`);
}

/** Rows and sums that have begun cannot go on as something else. */
function checkRecording({ checksums: before = {}, arrays, position }: Saved, setup: Setup): void {
  const now = recordingChecksums(setup);
  const hasChanged = (name: string): boolean => differs(name, before, now, SAME_RECORDING);
  const sums = setup.spec.measurements.conservation ? ['conservation_check'] : [];
  const changed = ['history', 'probes', 'scalars', 'restart_iter', ...sums].find(hasChanged);
  if (changed) throw refusal(`the case's ${changed} entry is not that of its checkpoint`);
  const isNew = !arrays[averagesKey(setup)] || hasChanged('start of averages');
  if (isNew && (setup.spec.measurements.averages?.from ?? Infinity) < position.time * (1 - SAME_RECORDING))
    throw new ShocklineError(
      `the case's averages are not those of its checkpoint. Undo the change, or let them begin at t = ${position.time} or later.`,
    );
}

/** All ranks that share the grid call these. */
export function checkResumable(saved: Saved, setup: Setup): void {
  for (const check of [checkGrid, checkEnd, checkRecording]) check(saved, setup);
}

/** Whether a state that was at rest by the checkpoint's measure is so by the case's. */
export const staysSteady = ({ checksums = {} }: Saved, setup: Setup): boolean =>
  !(recordingChecksums(setup)['steady rate'][0] < checksums['steady rate']?.[0]);

/** Reads a module anew, and gives its own parameters and the checksums of its initial state. */
async function reread(
  { module = '', setup }: JobMember,
  settings?: Settings,
): Promise<{ declared: string[]; checksums: Checksums }> {
  forgetModules();
  const loaded = await importCase(module);
  const { grid, split } = setup;
  const { initial } = loaded.sketch(settings)?.on(grid.size) ?? loaded.define(settings);
  const checksums = initialChecksums(valuesIn(initial, grid.size, split.own), setup);
  return { declared: Object.keys(loaded.parameters()), checksums };
}

/**
 * A resumed run cannot take a new initial state, and would put its parameters on the old one's results. Where no checksum
 * can tell, as for random numbers without a seed or for an early checkpoint, the parameters in the run's record do.
 */
export async function checkInitialState(
  { checksums: before = {} }: Saved,
  now: Checksums,
  member: JobMember,
  record?: RunRecord,
): Promise<void> {
  const isOther = (a: Checksums, b: Checksums): boolean => anyDiffers(a, b, SAME_STATE);
  const [current, recorded = current] = [plain(member.parameters), record?.parameters];
  const changed = Object.keys({ ...recorded, ...current }).filter(
    (name) => !isSame(recorded[name], current[name]),
  );
  const isKnown = Object.keys(now).every((name) => name in before);
  if (isKnown ? !isOther(before, now) : !member.module || changed.length === 0) return;
  if (member.module) {
    const { declared, checksums } = await reread(member, member.given);
    const own = changed.filter((name) => declared.includes(name) && name in recorded);
    const earlier = Object.fromEntries(own.map((name) => [name, recorded[name]]));
    const isVaried = isOther(checksums, (await reread(member, { ...member.given, ...earlier })).checksums);
    if (isKnown ? isVaried && own.length === 0 : !isVaried || own.length === 0) return;
  }
  const shown = (value: unknown): string => JSON.stringify(value) ?? 'not set';
  const changes = changed.map(
    (name) => `${name} was ${shown(recorded[name])}, and is ${shown(current[name])}`,
  );
  const hint = changes.length > 0 ? ` (${changes.join('; ')})` : '';
  throw refusal(`the initial state is not the one that the checkpoint's run began with${hint}`);
}
