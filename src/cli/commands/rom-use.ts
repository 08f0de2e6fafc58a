/** `shockline rom predict` and `shockline rom test`. */

import { readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { BackendOptions } from '../../api.js';
import { sum } from '../../arrays.js';
import { blame, ShocklineError } from '../../errors.js';
import { binary, bytesOf, npyHeader, type Pieces } from '../../formats/array-output.js';
import { listedChanges } from '../../identity/identity.js';
import { acceptNumber } from '../../input/options.js';
import { sizeOf } from '../../mesh/grid-array.js';
import { importCase, MODULE_EXTENSION } from '../../node/case-module.js';
import { writeAtomically } from '../../node/files.js';
import { png } from '../../node/pictures.js';
import { ALONE } from '../../parallel/communicator.js';
import { csvText } from '../../printf.js';
import { holdingFolder } from '../../results/lock.js';
import { solutionName } from '../../results/names.js';
import { dropKeptResults, replaceResults } from '../../results/previous.js';
import { filesOfOutput, readableRecordIn, recordFile, recordText } from '../../results/record.js';
import type { Prediction, PredictOptions, RomPlan } from '../../studies/rom/api.js';
import { type Assessment, assess } from '../../studies/rom/assessment.js';
import { errorFigure, latentFigure } from '../../studies/rom/figures.js';
import { changesSinceTraining, readModel } from '../../studies/rom/files.js';
import { pointOf, valuesAt } from '../../studies/rom/parameters.js';
import { trainingOf } from '../../studies/rom/train.js';
import type { CaseFlags } from '../flags.js';
import { print, warn } from '../terminal/print.js';
import { withProgress } from '../terminal/progress.js';

const MOST_TRIALS = 100_000;

export interface PredictFlags extends PredictOptions {
  readonly set?: Readonly<Record<string, number>>;
  readonly format: keyof typeof FORMATS;
  readonly out?: string;
}

/** Solutions as a run writes them, each with its spread. */
function binaryFiles(predictions: readonly Prediction[]): [string, Pieces][] {
  const files: [string, Pieces][] = [];
  const outputs = predictions.map((prediction, step) => {
    const { time, spread } = prediction;
    const ending = `_${`${step}`.padStart(5, '0')}.bin`;
    files.push([`op${ending}`, binary(prediction)]);
    if (spread) files.push([`spread${ending}`, binary({ ...prediction, values: spread })]);
    return { file: `op${ending}`, step, time, spread: spread && `spread${ending}` };
  });
  const record = recordText({ variables: predictions[0].variables, medium: {}, outputs });
  return [...files, [recordFile(), record]];
}

/** Laid out like one run of the snapshots that training takes. */
function npyFiles(predictions: readonly Prediction[]): [string, Pieces][] {
  const [first] = predictions;
  const variableAxis = first.nvars > 1 ? [first.nvars] : [];
  const header = npyHeader([predictions.length, ...sizeOf(first).toReversed(), ...variableAxis], false);
  const fileOf = (list: readonly Float64Array[]): Pieces => [...header, ...list.map(bytesOf)];
  const spreads = predictions.flatMap(({ spread }) => (spread ? [spread] : []));
  const files: [string, Pieces][] = [['prediction.npy', fileOf(predictions.map(({ values }) => values))]];
  return spreads.length > 0 ? [...files, ['spread.npy', fileOf(spreads)]] : files;
}

const FORMATS = { binary: binaryFiles, npy: npyFiles };

/** It replaces an earlier prediction in its format, but never a run. Only the record of a run names a version. */
function writePrediction(directory: string, files: readonly [string, Pieces][]): void {
  const isRecorded = files.some(([name]) => name === recordFile());
  const record = readableRecordIn(directory);
  const hasRun = record ? record.shockline !== undefined : readdirSync(directory).some(solutionName);
  if (hasRun)
    throw new ShocklineError(`${directory}: holds the solutions of a run. Name another folder with --out.`);
  const earlier = isRecorded ? (record?.outputs.flatMap(filesOfOutput) ?? []) : ['spread.npy'];
  replaceResults(directory, files, earlier);
  dropKeptResults(directory);
}

const folderOf = (path: string): string => (statSync(path).isDirectory() ? path : dirname(path));

export async function predictCommand(path: string, flags: PredictFlags): Promise<void> {
  const { set = {}, format, out, ...options } = flags;
  const model = readModel(path);
  const predictions = model.predict(set, { ...options, onWarning: warn });
  const directory = out ?? join(folderOf(path), 'prediction');
  const figure = latentFigure(model, model.pathAt(pointOf(model.parameters, set), model.times));
  const files: [string, Pieces][] = [['latent.png', [await png(figure)]], ...FORMATS[format](predictions)];
  await holdingFolder(directory, ALONE, async () => writePrediction(directory, files));
  const hint = format === 'binary' ? ` "shockline plot ${directory}" draws it.` : '';
  print(`The prediction is in ${directory}.${hint}`);
}

function summaryOf({ trials, seconds }: Assessment): string[] {
  const percent = (fraction: number): string => `${(100 * fraction).toPrecision(2)}%`;
  const lineOf = (kind: string, isTrained: boolean): string[] => {
    const errors = trials.filter((trial) => trial.isTrained === isTrained).map(({ error }) => error);
    if (errors.length === 0) return [];
    const largest = percent(errors.reduce((a, b) => Math.max(a, b), 0));
    const mean = percent(sum(errors) / errors.length);
    return [`Relative error of ${errors.length} ${kind} runs: at most ${largest}, and ${mean} on average.`];
  };
  const ms = (time: number): string => `${Number((1000 * time).toPrecision(3))} ms`;
  return [
    ...lineOf('unseen', false),
    ...lineOf('trained', true),
    `A full run takes ${ms(seconds.solver)} in a batch. Without the spread, predicting all snapshots takes ${ms(seconds.model)}, and the last alone ${ms(seconds.last)}.`,
  ];
}

export interface TestFlags extends BackendOptions, CaseFlags {
  readonly model?: string;
  readonly grid: number;
}

export async function testCommand(path: string, flags: TestFlags): Promise<void> {
  const { set, model: given, grid, ...backend } = flags;
  const { exports, blaming } = await importCase(path);
  const place = given ?? path.replace(MODULE_EXTENSION, '.rom');
  const model = readModel(place);
  const { parameters, outputs, variables } = model.data;
  blame('--grid', () =>
    acceptNumber(grid ** Object.keys(parameters).length, 'the number of runs', { most: MOST_TRIALS }),
  );
  const { observables } = (exports.rom ?? {}) as RomPlan;
  const shown = `${Object.keys(observables ?? {})}` === `${variables}` ? { observables } : { variables };
  const options = { ...backend, ...shown, parameters, outputs, settings: set, onWarning: warn };
  const { source } = blaming(() => trainingOf(exports.default, options));
  const changes = changesSinceTraining(model, source);
  if (changes.length > 0)
    throw new ShocklineError(
      `${place}: was trained on another case than ${path} (${listedChanges(changes)}). Give the same --set as then, or train it again.`,
    );
  const found = await withProgress(false, (show) =>
    blaming(() => assess(model, source, grid, (done, all) => show(done / all, `${done} of ${all} runs`))),
  );
  const rows = found.trials.map(({ point, isTrained, error, spread }) => [
    ...Object.values(valuesAt(parameters, point)),
    Number(isTrained),
    error,
    spread,
  ]);
  const head = [...Object.keys(parameters).map(csvText), 'trained', 'error', 'spread'];
  const lines = [head, ...rows].map((row) => `${row.join()}\n`);
  const directory = folderOf(place);
  writeAtomically(join(directory, 'errors.csv'), lines);
  writeAtomically(join(directory, 'errors.png'), [await png(errorFigure(model, found.trials, grid))]);
  summaryOf(found).forEach(print);
  print(`errors.csv and errors.png are in ${directory}.`);
}
