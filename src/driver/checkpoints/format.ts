/** The checkpoint of a run, which has a record for each member, and its upgrade from version 1. */

import * as v from 'valibot';
import type { InputFile } from '../../formats/input-file.js';
import { ANY_NUMBER, STORED_COUNT } from '../../formats/versions.js';
import {
  changedChecksums,
  dmdDigests,
  type EarlierChecksums,
  identityIf,
  OTHER,
  settingsDigest,
} from '../../identity/earlier/digests.js';
import { IDENTITY, type Identity } from '../../identity/identity.js';
import { type ArchiveFormat, archiveHeaderOf } from '../../node/archive.js';
import { SIGNATURES } from '../../results/previous.js';
import type { RunRecord } from '../../results/record.js';
import { OUTPUTS, upgradedOutputs } from '../../results/record.js';
import type { WriterProgress } from '../../results/writer.js';
import type { Checkpoint } from '../../solver/checkpoint.js';
import type { JobMember } from '../job.js';
import type { Solver } from '../solver.js';
import { changedParameters, initialWith } from './changes.js';

export interface SavedRun<Values> extends Checkpoint<Values> {
  /** In the first record: whether the run had reached its end. */
  readonly finished?: boolean;
  readonly identity: Identity;
  readonly progress: WriterProgress;
  /** The progress of the full grid, in the first record of sparse grids. */
  readonly combined?: WriterProgress;
  /** How far a DMD had been trained. Its vectors are the arrays `dmd`. */
  readonly dmd?: object;
}

const NUMBERS = v.array(ANY_NUMBER);
const PROGRESS = v.object({
  number: STORED_COUNT,
  outputs: OUTPUTS,
  lengths: v.record(v.string(), STORED_COUNT),
});

export const CHECKPOINT: ArchiveFormat = {
  signature: SIGNATURES.run,
  version: 2,
  remedy: 'The results so far are untouched. Put back a copy of it, or run afresh without --resume.',
  schema: v.object({
    identity: IDENTITY,
    shape: v.string(),
    position: v.object({
      step: STORED_COUNT,
      time: ANY_NUMBER,
      dt: ANY_NUMBER,
      stop: ANY_NUMBER,
      control: v.optional(
        v.object({
          next: ANY_NUMBER,
          range: v.object({ lows: NUMBERS, highs: NUMBERS }),
          failures: STORED_COUNT,
        }),
      ),
    }),
    integrals: NUMBERS,
    outflow: NUMBERS,
    progress: PROGRESS,
    combined: v.optional(PROGRESS),
    evaluations: v.record(v.string(), ANY_NUMBER),
    solves: v.optional(v.record(v.string(), ANY_NUMBER)),
    failure: v.optional(v.string()),
  }),
};

/** A member that is about to be resumed, and the record of its run so far. */
export interface Resuming {
  readonly member: JobMember;
  readonly solver: Solver;
  readonly identity: Identity;
  readonly record?: RunRecord;
}

interface Version1 extends Pick<Checkpoint<never>, 'position'> {
  readonly settings: string;
  readonly progress: WriterProgress;
  readonly checksums?: EarlierChecksums;
  readonly dmd?: { readonly settings: string };
}

/** The entries that some of the checksums of version 1 stood for. */
const ENTRIES: Readonly<Record<string, string>> = {
  'grid spacing': 'grid.0',
  'grid origin': 'grid.0',
  history: 'measurements.history.names',
  probes: 'measurements.probes.points',
  scalars: 'variables',
  'start of averages': 'measurements.averages.from',
};

function upgraded(old: Version1, { member, solver, identity }: Resuming, initial?: Identity): object {
  const changed = changedChecksums(old.checksums, member);
  const isSame = old.settings === settingsDigest(member) && changed.every((name) => ENTRIES[name]);
  const others = changed.flatMap((name) => (ENTRIES[name] ? [[ENTRIES[name], OTHER]] : []));
  if (member.dmd && !dmdDigests(member.dmd).includes(old.dmd?.settings ?? ''))
    others.push(['dmd.task', OTHER]);
  // The first release took only explicit steps, and did not count their evaluations.
  const { stages, terms } = solver.stepper.plan;
  const count = (old.position.step - member.setup.timing.firstStep) * stages.length;
  return {
    evaluations: Object.fromEntries(terms.map((term) => [term, count])),
    ...old,
    progress: { ...old.progress, outputs: upgradedOutputs(old.progress.outputs) },
    identity: { ...identityIf(isSame, identity), ...Object.fromEntries(others), ...initial },
  };
}

/** The format with its upgrade, for the members of this rank. All ranks call this. */
export async function formatFor(file: InputFile, own: readonly Resuming[]): Promise<ArchiveFormat> {
  // Version 1 tells nothing of the initial state, but a module gives it again from the parameters in the record.
  const [{ member, record }] = own;
  const changes = archiveHeaderOf(file).version === 1 ? await changedParameters(member, record) : [];
  const earlier = Object.fromEntries(changes.map(({ name, before }) => [name, before]));
  const initial = changes.length > 0 ? await initialWith(member, earlier) : undefined;
  return {
    ...CHECKPOINT,
    upgrade(old: Version1 & { place: number }) {
      const resuming = own.find(({ solver }) => solver.number === old.place);
      return resuming ? upgraded(old, resuming, initial) : { ...old, identity: {}, evaluations: {} };
    },
  };
}
