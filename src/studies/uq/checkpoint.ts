/** The checkpoint of a Monte Carlo study. */

import * as v from 'valibot';
import { CaseError } from '../../errors.js';
import { STORED_COUNT } from '../../formats/versions.js';
import {
  caseDigest,
  changedChecksums,
  type EarlierChecksums,
  identityIf,
} from '../../identity/earlier/digests.js';
import { entriesOf, IDENTITY, identityOf, named, REPORTING, withoutPaths } from '../../identity/identity.js';
import { type ArchiveRecord, digestOf } from '../../node/archive.js';
import { SIGNATURES } from '../../results/previous.js';
import type { StoredArray } from '../../solver/checkpoint.js';
import type { Resumable } from '../resumable.js';
import type { Study } from './api.js';
import type { MonteCarlo, StudyState } from './study.js';
import { PairSums } from './sums.js';

const SCHEMA = v.object({
  identity: IDENTITY,
  counts: v.array(STORED_COUNT),
  taken: v.array(STORED_COUNT),
  tally: v.object({
    // The finest level begins, so a coarser level may have no entry yet.
    levels: v.array(v.nullable(v.object({ samples: STORED_COUNT, failed: STORED_COUNT, work: v.number() }))),
    failures: v.array(v.object({})),
    times: v.array(v.number()),
  }),
});

type Arrays = ArchiveRecord<StoredArray>['arrays'];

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

/** Samples can be added only to a study of the same case and statistics. The first sample stands for the random parameters. */
export function resumableStudy(study: MonteCarlo): Resumable<Study> {
  const { hierarchy, comm } = study;
  const { seed, outputs, variables, covariances, exceedances, histograms } = hierarchy.plan;
  const functionals = Object.keys(hierarchy.plan.functionals);
  const plan = { seed, outputs, variables, functionals, covariances, exceedances, histograms };
  const cases = [undefined, { level: 0, index: 0 }].map((sample) => hierarchy.caseOrFaultAt(0, sample));
  const [central, first] = cases.map((one) =>
    one instanceof CaseError ? { fault: one.path } : withoutPaths(identityOf(one.setup), REPORTING),
  );
  const identity = { ...entriesOf(plan, 'uq'), ...central, ...named('the first sample', first) };

  /** Versions 1 and 2 have digests in place of an identity. */
  function upgrade(old: {
    arrays: Arrays;
    version: number;
    identity: string;
    checksums?: EarlierChecksums;
  }): object {
    const digests = cases.map((one) => (one instanceof CaseError ? one.path : caseDigest(one)));
    const isSame =
      old.identity === digestOf([...Object.values(plan), digests]) &&
      (cases[0] instanceof CaseError || changedChecksums(old.checksums, cases[0]).length === 0);
    const arrays = old.version === 1 ? withAllCellsRough(old.arrays) : old.arrays;
    return { ...old, arrays, identity: identityIf(isSame, identity) };
  }

  const remedy = 'Put back a copy of it, or run afresh without --resume.';
  return {
    kind: 'study',
    identity,
    comm,
    subject: 'case, seed, coarsest grid or list of statistics',
    format: { signature: SIGNATURES.study, version: 3, schema: SCHEMA, remedy, upgrade },
    run: (pause) => study.run(pause),
    progress: () => study.progress,
    save: () => study.state,
    restore: (saved: StudyState) => study.restore(saved),
  };
}
