/** The results of a Monte Carlo study: arrays in HyPar's binary format, and `study.json`, which lists them. */

import * as v from 'valibot';
import { mapValues } from '../../arrays.js';
import { binary, type Pieces } from '../../formats/array-output.js';
import { interleaved } from '../../formats/described.js';
import type { InputFile } from '../../formats/input-file.js';
import { bytesIn } from '../../formats/input-file.js';
import { type Format, objectIn, readVersioned } from '../../formats/versions.js';
import { labelOf } from '../../results/names.js';
import type { Chance, Moments, Statistics, Study } from './api.js';
import type { StudyPlan } from './plan.js';

export const STUDY_RECORD = 'study.json';

const NAME = v.string();
const RECORD: Format = {
  version: 1,
  remedy: 'Write it again with "shockline uq --resume".',
  schema: v.object({
    variables: v.tupleWithRest([NAME], NAME),
    outputs: v.pipe(
      v.array(v.object({ time: v.number(), files: v.object({ mean: NAME, variance: NAME }) })),
      v.nonEmpty(),
    ),
  }),
};

export interface StudyRecord {
  readonly variables: readonly string[];
  /** The file of each moment, which holds the record's `variables`. */
  readonly outputs: readonly {
    readonly time: number;
    readonly files: Readonly<Record<keyof Moments, string>>;
  }[];
}

/** The files by their names, with the record last. */
export function studyFiles(study: Study, plan: StudyPlan): [string, Pieces][] {
  const { grid, variables, levels, failures, samplingError, gridError } = study;
  const files: [string, Pieces][] = [];

  function entryOf(statistics: Statistics, output: number): object {
    const { time, moments, covariances, exceedances, histograms } = statistics;
    /** Numbers stand in the record, and arrays in a file, as its variables. */
    function kept(root: string, arrays: readonly Float64Array[]): string | number[] {
      if (arrays[0].length === 1) return arrays.map(([value]) => value);
      const name = `${root}_${labelOf(output + 1)}.bin`;
      files.push([name, binary({ grid, nvars: arrays.length, values: interleaved(arrays) })]);
      return name;
    }
    function chances(root: string, list: readonly Chance[]): object {
      const probabilities = list.map(({ probability }) => probability);
      const errors = list.map(({ error }) => error);
      return { probability: kept(root, probabilities), error: kept(`${root}_error`, errors) };
    }
    const moment = (kind: string): Float64Array[] =>
      variables.map((name) => moments[name][kind as keyof Moments]);
    return {
      time,
      files: mapValues({ ...moments[variables[0]] }, (_, kind) =>
        kept(kind.replace('Error', '_error'), moment(kind)),
      ),
      functionals: mapValues(plan.functionals, (_, name) =>
        mapValues({ ...moments[name] }, ([value]) => value),
      ),
      covariances: plan.covariances.map((of, k) => ({
        of,
        covariance: kept(`covariance${k}`, [covariances[k]]),
      })),
      exceedances: Object.entries(plan.exceedances).map(([of, thresholds], k) => ({
        of,
        thresholds,
        ...chances(`exceedance${k}`, exceedances[of]),
      })),
      histograms: Object.entries(plan.histograms).map(([of, edges], k) => ({
        of,
        edges,
        ...chances(`histogram${k}`, histograms[of]),
      })),
    };
  }

  const record = {
    format: 'shockline study',
    version: RECORD.version,
    seed: plan.seed,
    variables,
    target: plan.target,
    samplingError,
    gridError,
    levels,
    failures,
    outputs: [...study.earlier, study].map(entryOf),
  };
  return [...files, [STUDY_RECORD, [`${JSON.stringify(record, undefined, 2)}\n`]]];
}

export const parseStudyRecord = (file: InputFile): StudyRecord =>
  readVersioned(RECORD, file.name, objectIn(bytesIn(file)));

/** All the arrays that a record lists, wherever they stand in it. */
export function filesOfStudy(file: InputFile | undefined): string[] {
  const outputs = file && objectIn(bytesIn(file))?.outputs;
  return JSON.stringify(outputs ?? []).match(/(?<=")\w+_\d{5}\.bin(?=")/g) ?? [];
}
