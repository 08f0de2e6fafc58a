/** The checkpoint of a Monte Carlo study. */

import * as v from 'valibot';
import { mapValues } from '../../arrays.js';
import { CaseError } from '../../errors.js';
import { COUNT } from '../../formats/versions.js';
import {
  caseDigest,
  changedChecksums,
  type EarlierChecksums,
  identityIf,
} from '../../identity/earlier/digests.js';
import {
  entriesOf,
  IDENTITY,
  type Identity,
  identityOf,
  named,
  REPORTING,
  without,
} from '../../identity/identity.js';
import { digestOf, type Entry } from '../../node/archive.js';
import { SIGNATURES } from '../../results/previous.js';
import type { StoredArray } from '../../solver/checkpoint.js';
import type { Resumable, Saved } from '../resumable.js';
import type { Study } from './api.js';
import type { SampleCase } from './shared-setup.js';
import type { MonteCarlo, StudyState } from './study.js';
import { PairSums } from './sums.js';

type SavedStudy = Saved & Omit<StudyState, 'sums'>;

const SCHEMA = v.object({
  identity: IDENTITY,
  counts: v.array(COUNT),
  taken: v.array(COUNT),
  tally: v.object({
    // The finest level begins, so a coarser level may have no entry yet.
    levels: v.array(v.nullable(v.object({ samples: COUNT, failed: COUNT, work: v.number() }))),
    failures: v.array(v.object({})),
    times: v.array(v.number()),
  }),
});

/** Samples can be added to a study only if its subject is the same. The first sample stands for the random parameters. */
interface Subject {
  readonly plan: Readonly<Record<string, unknown>>;
  readonly cases: readonly (SampleCase | CaseError)[];
}

function subjectOf({ hierarchy }: MonteCarlo): Subject {
  const { seed, outputs, variables, functionals, covariances, exceedances, histograms } = hierarchy.plan;
  return {
    plan: {
      seed,
      outputs,
      variables,
      functionals: Object.keys(functionals),
      covariances,
      exceedances,
      histograms,
    },
    cases: [undefined, { level: 0, index: 0 }].map((sample) => hierarchy.caseOrFaultAt(0, sample)),
  };
}

function identityIn({ plan, cases }: Subject): Identity {
  const [central, first] = cases.map((one) =>
    one instanceof CaseError ? { fault: one.path } : without(identityOf(one.setup), REPORTING),
  );
  return { ...entriesOf(plan, 'uq'), ...central, ...named('the first sample', first) };
}

type Arrays = Entry<StoredArray>['arrays'];

/** Version 1 paired each sample only with a copy of its coarse values. The estimator does so too in a cell that is marked as rough. */
function withAllCellsRough(arrays: Arrays): Arrays {
  const more = Object.entries(arrays).flatMap(([key, sums]) => {
    const [level, output, kind, name] = JSON.parse(key);
    const length = PairSums.lengthOf(4, sums[0].length);
    if (kind !== 'moments' || length === 1) return [];
    return [
      [JSON.stringify([level, output, 'interpolated', name]), sums],
      [
        JSON.stringify([level, output, 'rough', name]),
        [{ length, on: () => new Float64Array(length).fill(1) }],
      ],
    ];
  });
  return { ...arrays, ...Object.fromEntries(more) };
}

/** Versions 1 and 2 have digests in place of an identity. */
function upgraded(
  old: { arrays: Arrays; version: number; identity: string; checksums?: EarlierChecksums },
  { plan, cases }: Subject,
  now: Identity,
): object {
  const digests = cases.map((one) => (one instanceof CaseError ? one.path : caseDigest(one)));
  const isSame =
    old.identity === digestOf([...Object.values(plan), digests]) &&
    (cases[0] instanceof CaseError || changedChecksums(old.checksums, cases[0]).length === 0);
  const arrays = old.version === 1 ? withAllCellsRough(old.arrays) : old.arrays;
  return { ...old, arrays, identity: identityIf(isSame, now) };
}

export function resumableStudy(study: MonteCarlo): Resumable<Study> {
  const subject = subjectOf(study);
  const identity = identityIn(subject);
  return {
    kind: 'study',
    identity,
    comm: study.comm,
    subject: 'case, seed, coarsest grid or list of statistics',
    format: {
      signature: SIGNATURES.study,
      version: 3,
      schema: SCHEMA,
      remedy: 'Put back a copy of it, or run afresh without --resume.',
      upgrade: (old) => upgraded(old, subject, identity),
    },
    run: (pause) => study.run(pause),
    progress: () => study.progress,
    save() {
      const { sums, ...rest } = study.state;
      return { ...rest, arrays: mapValues(Object.fromEntries(sums), (data) => [data]) };
    },
    restore: ({ counts, taken, tally, arrays }: SavedStudy) =>
      study.restore({
        counts,
        taken,
        tally,
        sums: new Map(Object.entries(mapValues(arrays, ([data]) => data))),
      }),
  };
}
