/** Sets up and runs the training of a reduced model. */
import type { CaseDefinition } from '../case/define.js';
import { ALONE, periodically } from '../parallel/world.js';
import type { NetworkPlan, RomOptions, Snapshots, TrainingOptions } from '../studies/rom/api.js';
import type { Model } from '../studies/rom/model.js';
import { networkOf, samplingOf } from '../studies/rom/plan.js';
import { caseSource, type Digests, dataSource } from '../studies/rom/sources.js';
import { Training } from '../studies/rom/training.js';
import { digestOf } from './archive.js';
import { fileToKeepAt } from './files.js';
import { fingerprintOf } from './fingerprint.js';
import { NODE } from './platform.js';
import { resumeTraining, saveTraining } from './rom-files.js';

const DIGESTS: Digests = { ofCase: fingerprintOf, ofData: digestOf };

export function trainingOf(from: CaseDefinition | Snapshots, options: NetworkPlan | RomOptions): Training {
  const network = networkOf(options, typeof from === 'function');
  if (typeof from !== 'function') return new Training(dataSource(from, DIGESTS), network);
  return new Training(
    caseSource(from, options as RomOptions, NODE, DIGESTS),
    network,
    samplingOf(options as RomOptions),
  );
}

export async function trained(
  training: Training,
  { checkpoint, onProgress }: TrainingOptions,
): Promise<Model> {
  const save = async (): Promise<void> =>
    checkpoint === undefined ? undefined : saveTraining(checkpoint, training);
  if (checkpoint !== undefined) resumeTraining(fileToKeepAt(checkpoint), training);
  const saveIfDue = periodically(ALONE, save);
  const model = await training.run(() => {
    onProgress?.(training.report);
    return saveIfDue();
  });
  await save();
  return model;
}
