/** Finds the solutions that a command names: a run's solutions, or a study's statistics. */
import { statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Described } from '../../formats/described.js';
import { parseResult } from '../../formats/hypar/result-file.js';
import type { GridData } from '../../mesh/grid-array.js';
import { diskFolder, requiredAt } from '../../node/files.js';
import { resultsAt } from '../../node/load-case.js';
import { plainVariables } from '../../physics/model.js';
import { stemOf } from '../../results/names.js';
import { type Stored, solutionsAt } from '../../results/solutions.js';
import { parseStudyRecord, STUDY_RECORD, type StudyRecord } from '../../studies/uq/result-files.js';
import { warn } from '../terminal/print.js';

/** The means of a study with their spreads, or one of its files. */
function storedStudy(directory: string, { variables, outputs }: StudyRecord, only?: string): Stored[] {
  const open = (file: string): GridData =>
    parseResult(requiredAt(join(directory, basename(file)), `${STUDY_RECORD} names it.`));
  const named = (data: GridData, isMoment: boolean): Described => ({
    ...data,
    variables: isMoment && variables.length === data.nvars ? variables : plainVariables(data.nvars),
    medium: {},
  });
  if (only !== undefined) {
    const output = outputs.find(({ files }) => Object.values(files).includes(only));
    const read = (): Described => named(open(only), Boolean(output));
    return [{ directory, file: only, stem: stemOf(only), time: output?.time, read }];
  }
  return outputs.map(({ time, files }) => ({
    directory,
    time,
    file: basename(files.mean),
    stem: stemOf(basename(files.mean)),
    read: () => ({ ...named(open(files.mean), true), spread: open(files.variance).values.map(Math.sqrt) }),
  }));
}

/** The solutions of a results folder, of a case's module, or in one file, in the order of time. */
export function storedSolutions(path: string): Stored[] {
  const place = resultsAt(path);
  const isFile = statSync(place).isFile();
  const directory = isFile ? dirname(place) : place;
  const study = !/\.(nc|vtr)$/.test(place) && diskFolder(directory).open(STUDY_RECORD);
  if (study) return storedStudy(directory, parseStudyRecord(study), isFile ? basename(place) : undefined);
  return solutionsAt(place, warn);
}
