/** Refuses calls that overlap, or that come after the end, since a back end serves one at a time. */
import { ShocklineError } from '../errors.js';

export class Lock {
  status: 'idle' | 'busy' | 'disposed' = 'idle';

  async hold<T>(action: () => Promise<T>): Promise<T> {
    if (this.status === 'disposed') throw new ShocklineError('this simulation has been disposed.');
    if (this.status === 'busy')
      throw new ShocklineError('this simulation is busy. Await each call before the next.');
    this.status = 'busy';
    try {
      return await action();
    } finally {
      if (this.status === 'busy') this.status = 'idle';
    }
  }
}
