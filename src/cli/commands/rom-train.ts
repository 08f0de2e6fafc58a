/** `shockline rom train`. */

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { checkRoomAt } from '../../driver/room.js';
import { locating, ShocklineError } from '../../errors.js';
import { hashOf } from '../../node/archive.js';
import { type CaseModule, importCase, MODULE_EXTENSION } from '../../node/case-module.js';
import { remove, requiredAt, writeAtomically } from '../../node/files.js';
import { png } from '../../node/pictures.js';
import { ALONE } from '../../parallel/communicator.js';
import { holdingFolder } from '../../results/lock.js';
import { dropFinishedRuns, keepResults } from '../../results/previous.js';
import type { Ranges, RomOptions, RomPlan } from '../../studies/rom/api.js';
import { latentFigure } from '../../studies/rom/figures.js';
import { MODEL_FILE, resumableTraining, writeModel } from '../../studies/rom/files.js';
import type { TrainedModel } from '../../studies/rom/model.js';
import { type SnapshotLabels, snapshotsIn } from '../../studies/rom/sources.js';
import { trainingOf } from '../../studies/rom/train.js';
import type { Training } from '../../studies/rom/training.js';
import type { CaseFlags, ResumableFlags } from '../flags.js';
import { print, warn } from '../terminal/print.js';
import { runInFolder } from '../terminal/resumable.js';

interface SourceFlags extends Omit<RomOptions, 'parameters'>, CaseFlags, SnapshotLabels {
  readonly range?: Ranges;
  readonly parameters?: string;
}

/** What `rom test` writes of a model. It does not hold for the next. */
const TEST_FILES = ['errors.csv', 'errors.png'];

type Prepared = { training: Training } & Pick<CaseModule, 'blaming'>;

async function fromModule(path: string, flags: SourceFlags): Promise<Prepared> {
  const { set, range, parameters, names, end, ...chosen } = flags;
  if (parameters || names || end)
    throw new ShocklineError(
      '--parameters, --names and --end are for snapshots. Give a module its parameters by --range.',
    );
  await checkRoomAt(path, set, chosen);
  const { exports, blaming } = await importCase(path);
  const plan = exports.rom as RomPlan | undefined;
  const options = {
    ...plan,
    ...(chosen.variables && { observables: undefined }),
    ...chosen,
    parameters: { ...plan?.parameters, ...range },
    settings: set,
    onWarning: warn,
  };
  return { training: blaming(() => trainingOf(exports.default, options)), blaming };
}

async function fromSnapshots(path: string, flags: SourceFlags): Promise<Prepared> {
  const { parameters, names, variables, end, ...network } = flags;
  if (!path.endsWith('.npy'))
    throw new ShocklineError(`${path}: is neither a module, such as case.ts, nor snapshots in a .npy file.`);
  if (!parameters)
    throw new ShocklineError(`${path}: needs --parameters, a .npy file with a row for each run.`);
  const [file, table] = [path, parameters].map((name) => requiredAt(name, 'Write it with numpy.save.'));
  const training = locating(
    () => path,
    () => trainingOf(snapshotsIn(file, table, { names, variables, end }), network),
  );
  return { training, blaming: (work) => work() };
}

async function writeResults(directory: string, model: TrainedModel): Promise<TrainedModel> {
  const [path, picture] = [join(directory, MODEL_FILE), await png(latentFigure(model))];
  const hashNow = (): string | undefined => (existsSync(path) ? hashOf(requiredAt(path, '')) : undefined);
  const before = hashNow();
  keepResults(directory, { own: [MODEL_FILE, 'latent.png', ...TEST_FILES] });
  writeModel(path, model);
  writeAtomically(join(directory, 'latent.png'), [picture]);
  if (hashNow() !== before) for (const name of TEST_FILES) remove(join(directory, name));
  dropFinishedRuns(directory);
  return model;
}

export async function trainCommand(path: string, flags: SourceFlags & ResumableFlags): Promise<void> {
  const { out, resume, checkpointEvery, quiet, ...rest } = flags;
  const began = performance.now();
  const { training, blaming } = await (MODULE_EXTENSION.test(path) ? fromModule : fromSnapshots)(path, rest);
  const directory = out ?? path.replace(/\.\w+$/, '.rom');
  const model = await holdingFolder(directory, ALONE, async () =>
    writeResults(directory, await blaming(() => runInFolder(resumableTraining(training), directory, flags))),
  );
  if (quiet) return;
  const middle = Object.entries(model.parameters).map(
    ([name, [low, high]]) => `--set ${name}=${Number(((low + high) / 2).toPrecision(6))}`,
  );
  const seconds = ((performance.now() - began) / 1000).toFixed(0);
  const runs = model.runs.length;
  print(`Trained on ${runs} runs in ${seconds} s. The model and latent.png are in ${directory}.`);
  print(`Use it with "shockline rom predict ${directory} ${middle.join(' ')}".`);
}
