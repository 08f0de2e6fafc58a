/** Ends a job that has blown up, on all ranks. An ensemble goes on without the member, with a warning. */

import type { Callback, Run } from '../../api.js';
import type { Notify } from '../../errors.js';
import { NonFiniteError, ShocklineError } from '../../errors.js';
import type { JobResults } from '../../results/job-results.js';
import type { Job } from '../job.js';

export class Failures implements Callback {
  /** The members of all ranks that have failed. */
  readonly numbers = new Set<number>();

  constructor(
    private readonly job: Job,
    private readonly results: JobResults,
    private readonly warn: Notify,
  ) {}

  onPause({ members }: Run): void {
    const { comm, count, sparse } = this.job;
    const own = members.flatMap(({ number, failure }) => {
      const { latest, isActive } = this.results.writerOf(number);
      const remark = latest ? ` The last good output is ${latest.file}, from step ${latest.step}.` : '';
      return failure && isActive && !this.numbers.has(number)
        ? { number, message: failure.message + remark }
        : [];
    });
    for (const { number, message } of comm.allgather(own).flat()) {
      const { failure } = members[0];
      if (sparse) throw new ShocklineError(`component ${number}: ${message}`);
      if (count === 1)
        throw failure instanceof NonFiniteError
          ? new NonFiniteError(failure.step, failure.index, message)
          : new ShocklineError(message);
      this.warn(`member ${number}: ${message}`);
      this.numbers.add(number);
    }
  }
}
