/** What may change between a run's checkpoint and the case that resumes it. */

import { isSame } from '../../arrays.js';
import { ShocklineError } from '../../errors.js';
import { checksumsOnGrid } from '../../identity/checksum.js';
import {
  type Change,
  changesOf,
  DURATION,
  entriesOf,
  type Identity,
  identityOf,
  isWithin,
  REPORTING,
} from '../../identity/identity.js';
import type { Settings } from '../../importers/module/define.js';
import { valuesIn } from '../../mesh/grid-array.js';
import { forgetModules, importCase } from '../../node/case-module.js';
import { plain } from '../../results/case-record.js';
import type { RunRecord } from '../../results/record.js';
import { averagesKey } from '../../setup/recording.js';
import type { Setup } from '../../setup/setup.js';
import type { Checkpoint } from '../../solver/checkpoint.js';
import type { JobMember } from '../job.js';

type Saved = Checkpoint<unknown> & { readonly identity: Identity };

/** Times that differ by less than this part are the same. */
const SAME_TIME = 1e-10;

/** The identity of a member's case, with what its folder asks of the job. What varies in time is looked at up to `until`. */
export const memberIdentity = ({ setup, dmd, blockOutput, plots }: JobMember, until?: number): Identity => ({
  ...identityOf(setup, until),
  ...entriesOf({ dmd, output: { blockOutput, plots } }),
});

const refusal = (problem: string): ShocklineError =>
  new ShocklineError(`${problem}. Undo the change, or start afresh.`);

/** A module's own parameters that have other values in the record of its run. */
export async function changedParameters(
  { module, parameters }: JobMember,
  record?: RunRecord,
): Promise<{ name: string; before: unknown; now: unknown }[]> {
  const [current, recorded = {}] = [plain(parameters), record?.parameters];
  return Object.keys(module ? (await importCase(module)).parameters() : {})
    .filter((name) => name in recorded && !isSame(recorded[name], current[name]))
    .map((name) => ({ name, before: recorded[name], now: current[name] }));
}

/** Reads a module anew, with some other settings, and gives the entries of its initial state. */
export async function initialWith(
  { module = '', given, setup }: JobMember,
  other?: Settings,
): Promise<Identity> {
  forgetModules();
  const [loaded, settings, { grid, split }] = [await importCase(module), { ...given, ...other }, setup];
  const { initial } = loaded.sketch(settings)?.on(grid.size) ?? loaded.define(settings);
  return entriesOf(checksumsOnGrid(valuesIn(initial, grid.size, split.own), setup), 'initial');
}

/** A module that draws random numbers without a seed never gives one state twice, so its parameters stand for the state. */
async function refuseOtherState(member: JobMember, now: Identity, record?: RunRecord): Promise<void> {
  const parameters = await changedParameters(member, record);
  if (member.module && parameters.length === 0) {
    const again = await initialWith(member);
    if (changesOf({ ...now, ...again }, now).length > 0) return;
  }
  const hint = parameters
    .map(({ name, before, now }) => `${name} was ${JSON.stringify(before)}, and is ${JSON.stringify(now)}`)
    .join('; ');
  throw refusal(
    `the initial state is not the one that the checkpoint's run began with${hint && ` (${hint})`}`,
  );
}

/** PETSc's last step may pass over the final time. */
function checkEnd({ position: { step, time, dt } }: Saved, { timing, additive }: Setup): void {
  const passes = (reached: number, end: number = Infinity): boolean => reached > end * (1 + SAME_TIME);
  const isPast =
    'dt' in timing
      ? step > timing.lastStep || passes(time - dt, additive?.finalTime?.time)
      : passes(time, timing.end);
  if (isPast)
    throw refusal(`the checkpoint is from step ${step}, at t = ${time}, which is past the end of the case`);
}

/** Rows and sums that have begun cannot go on as something else. */
function checkRecording(saved: Saved, setup: Setup, hasChanged: (path: string) => boolean): void {
  const { measurements, words } = setup.spec;
  const had = (path: string): boolean => Object.keys(saved.identity).some((other) => isWithin(other, [path]));
  const isAltered = (path: string): boolean => had(path) && hasChanged(path);
  const faults = {
    [words.history]: measurements.history && isAltered('measurements.history.names'),
    [words.probes]: measurements.probes && isAltered('measurements.probes.points'),
    [words.scalars]: setup.physics.scalars && hasChanged('variables'),
    [words.firstStep]: hasChanged('timing.firstStep'),
    [words.conservation]: measurements.conservation && hasChanged('measurements.conservation'),
  };
  const entry = Object.keys(faults).find((word) => faults[word]);
  if (entry) throw refusal(`the case's ${entry} entry is not that of its checkpoint`);
  const { time } = saved.position;
  const isNew = !saved.arrays[averagesKey(setup)] || hasChanged('measurements.averages.from');
  if (isNew && (measurements.averages?.from ?? Infinity) < time * (1 - SAME_TIME))
    throw new ShocklineError(
      `the case's averages are not those of its checkpoint. Undo the change, or let them begin at t = ${time} or later.`,
    );
}

/**
 * Refuses the changes that the rest of a run could not honour, and gives the changes that alter its numbers from here on. All
 * ranks that share the grid call this.
 */
export async function acceptedChanges(
  saved: Saved,
  now: Identity,
  member: JobMember,
  record?: RunRecord,
): Promise<Change[]> {
  const changes = changesOf(saved.identity, now);
  const hasChanged = (path: string): boolean => changes.some((change) => isWithin(change.path, [path]));
  if (hasChanged('grid'))
    throw refusal("the checkpoint is for a grid whose points lie elsewhere than the case's");
  if (member.dmd?.task === 'train' && hasChanged('dmd'))
    throw refusal('librom.inp: has changed since the checkpoint was taken');
  checkEnd(saved, member.setup);
  checkRecording(saved, member.setup, hasChanged);
  if (hasChanged('initial')) await refuseOtherState(member, now, record);
  return changes.filter(({ path }) => !isWithin(path, [...REPORTING, ...DURATION, 'initial', 'dmd']));
}

/** Whether a state that was at rest by the measure of one identity is so by the measure of another. */
export function staysSteady(before: Identity, now: Identity): boolean {
  const rateOf = (identity: Identity): number =>
    Number(identity.steady) / (Number(identity['timing.end']) - Number(identity['timing.start']));
  return rateOf(now) >= rateOf(before);
}
