/** Sets up and runs the training of a reduced model. */

import type { CaseDefinition } from '../../importers/module/define.js';
import { digestOf } from '../../node/archive.js';
import { fileToKeepAt } from '../../node/files.js';
import { fingerprintOf } from '../../node/fingerprint.js';
import { NODE } from '../../node/platform.js';
import { savingWhenDue } from '../../node/results/checkpoint-file.js';
import { ALONE } from '../../parallel/communicator.js';
import type { NetworkPlan, RomOptions, Snapshots, TrainingOptions } from './api.js';
import { resumeTraining, saveTraining } from './files.js';
import type { Model } from './model.js';
import { networkOf, samplingOf } from './plan.js';
import { caseSource, type Digests, dataSource } from './sources.js';
import { Training } from './training.js';

const DIGESTS: Digests = { ofCase: fingerprintOf, ofData: digestOf };

export function trainingOf(from: CaseDefinition | Snapshots, options: NetworkPlan | RomOptions): Training {
  const network = networkOf(options, typeof from === 'function');
  if (typeof from !== 'function') return new Training(dataSource(from, DIGESTS), network);
  const ofCase = options as RomOptions;
  return new Training(caseSource(from, ofCase, NODE, DIGESTS), network, samplingOf(ofCase));
}

export async function trained(training: Training, options: TrainingOptions): Promise<Model> {
  const { checkpoint, onProgress } = options;
  const save = async (): Promise<void> =>
    checkpoint === undefined ? undefined : saveTraining(checkpoint, training);
  if (checkpoint !== undefined) resumeTraining(fileToKeepAt(checkpoint), training);
  const saveIfDue = savingWhenDue({ comm: ALONE, save });
  const model = await training.run(() => {
    onProgress?.(training.report);
    return saveIfDue();
  });
  await save();
  return model;
}
