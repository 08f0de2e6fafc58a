/** Sets up and runs the training of a reduced model. */
import type { CaseDefinition } from '../../importers/module/define.js';
import { runSaving } from '../resumable.js';
import type { NetworkPlan, RomOptions, Snapshots, TrainingOptions } from './api.js';
import { resumableTraining } from './files.js';
import type { TrainedModel } from './model.js';
import { casePlanOf, snapshotPlanOf } from './plan.js';
import { caseSource, dataSource } from './sources.js';
import { Training } from './training.js';

export function trainingOf(from: CaseDefinition | Snapshots, options: NetworkPlan | RomOptions): Training {
  if (typeof from !== 'function') return new Training(dataSource(from), snapshotPlanOf(options));
  const plan = casePlanOf(options as RomOptions);
  return new Training(caseSource(from, options as RomOptions, plan), plan, plan);
}

export function trained(
  training: Training,
  { checkpoint, onProgress }: TrainingOptions,
): Promise<TrainedModel> {
  const onPause = (): void => onProgress?.(training.report);
  return checkpoint === undefined
    ? training.run(async () => onPause())
    : runSaving(resumableTraining(training), checkpoint, { onPause });
}
