/** Loads the case of each run of a sweep. */

import type { JobOptions } from '../../api.js';
import { memberIdentity } from '../../driver/checkpoints/changes.js';
import { type Job, loadJob } from '../../driver/job.js';
import type { Notify } from '../../errors.js';
import { rethrowing, ShocklineError } from '../../errors.js';
import { changesOf, type Identity } from '../../identity/identity.js';
import { groupFileOf } from '../../importers/hypar/group-files.js';
import { digestOf } from '../../node/archive.js';
import { MODULE_EXTENSION } from '../../node/case-module.js';
import { diskFolder, textAt } from '../../node/files.js';
import { NODE } from '../../node/platform.js';
import { ALONE } from '../../parallel/communicator.js';
import { runLabelOf, type SweepValues } from './values.js';

export interface LoadedRun {
  readonly job: Job;
  readonly identity: Identity;
  /** A digest of the module's own text and of the settings. */
  readonly input: string;
}

export class Cases {
  constructor(
    private readonly source: string,
    private readonly options: JobOptions,
    private readonly warn: Notify,
  ) {
    const group = !MODULE_EXTENSION.test(source) && groupFileOf(diskFolder(source));
    if (group) throw this.unfit(`has ${group}.inp`);
  }

  /** It reads the module afresh, so that each run gets what `shockline run` would give it. */
  async load(values: SweepValues): Promise<LoadedRun> {
    const { source, options } = this;
    const settings = { ...options.settings, ...values };
    const text = (MODULE_EXTENSION.test(source) && textAt(source)) || '';
    const job = await rethrowing(
      (error) =>
        error instanceof ShocklineError
          ? new ShocklineError(`with ${runLabelOf(values)}: ${error.message}`)
          : error,
      () => loadJob(source, { ...options, settings }, { comm: ALONE, platform: NODE }, this.warn),
    );
    const [{ setup, dmd }] = job.members;
    if (dmd) throw this.unfit('asks for a DMD in librom.inp');
    const input = digestOf([text, Object.entries(settings).sort(), options.format]);
    // The identity has only samples of a function of the time, which may miss an edit.
    const variesInTime = setup.zones.some(({ varying = {} }) =>
      Object.values(varying).some((part) => typeof part === 'function'),
    );
    return {
      job,
      input,
      identity: { ...memberIdentity(job.members[0]), ...(variesInTime && { 'the module': input }) },
    };
  }

  /** Whether a case has changed only because it draws random numbers without a seed. Then only the inputs can be compared. */
  async isRedrawn(values: SweepValues, earlierInput: string, now: LoadedRun): Promise<boolean> {
    if (
      earlierInput !== now.input ||
      changesOf((await this.load(values)).identity, now.identity).length === 0
    )
      return false;
    this.warn(
      `${this.source}: gives another case each time it is read, so a change in a file that it uses would go unnoticed. Give its random numbers a seed.`,
    );
    return true;
  }

  private unfit(reason: string): ShocklineError {
    return new ShocklineError(
      `${this.source}: ${reason}, but a sweep takes only a single, plain case. Use "shockline run" with --set and --out for each value.`,
    );
  }
}
