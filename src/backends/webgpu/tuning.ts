/**
 * Chooses the shape of a large sweep by timing. Long segments share the most work, and short ones keep more threads
 * in flight, and closer together in memory. A rematerialised schedule trades registers for operations.
 */
import { product } from '../../arrays.js';
import type { Schedule } from '../../compiler/instructions.js';
import { schedule } from '../../compiler/schedule.js';
import type { Host } from '../backend.js';
import type { Dispatch } from './pipelines.js';
import type { Queue } from './queue.js';

interface Shape {
  readonly rematerialised: boolean;
  /** The default follows from the size of the grid. */
  readonly segment?: number;
}

const SEGMENTS = [128, 32, 16, 8];
/** Below this many operations, a sweep is over before its shape matters. */
const SMALLEST_SWEEP = 1e8;
/** Fewer loop-carried values than this fit any GPU's registers. */
const FEW_CARRIES = 48;
/** A timing repeats its dispatch until it takes this long. */
const SECONDS = 0.02;
const MOST_REPEATS = 256;
/** A later shape must win by more than the noise. */
const MARGIN = 0.93;
/** The first round also pays for whatever the driver has put off. After the second, hopeless shapes drop out. */
const ROUNDS = 4;
const HOPELESS = 1.3;
/** A shorter run would not win back the time. */
const FEWEST_LAUNCHES = 1000;

export function isWorthTuning({ kernel, body, carries, sequential }: Schedule): boolean {
  const operations = product(kernel.size) * body.length;
  return carries.length > 0 && !sequential && !kernel.segment && operations >= SMALLEST_SWEEP;
}

/** FNV-1a over the operations of the body. */
function fingerprint({ body }: Schedule): string {
  let hash = 0x811c9dc5;
  for (const { op } of body)
    for (const letter of op) hash = Math.imul(hash ^ letter.charCodeAt(0), 0x01000193);
  return (hash >>> 0).toString(16);
}

export class Tuner {
  /** Whether any kernel has run, which leaves rubbish in the buffers. */
  hasRun = false;

  constructor(
    private readonly queue: Queue,
    private readonly cache: Host['cache'],
    /** Names the adapter and the precision. */
    private readonly device: string,
    /** The choice without a timing. A CPU that plays the GPU has a stack to spill to. */
    private readonly rematerialises: boolean,
    private readonly build: (scheduled: Schedule, segment: number | undefined) => Promise<Dispatch[]>,
  ) {}

  async fastest(scheduled: Schedule, launches: number): Promise<Dispatch[]> {
    const { kernel, carries } = scheduled;
    const key = `shape 2: ${this.device}, axis ${kernel.axis} of ${kernel.size.join('x')}, ${fingerprint(scheduled)}`;
    let trimmed: Schedule | undefined;
    const build = ({ rematerialised, segment }: Shape): Promise<Dispatch[]> => {
      if (rematerialised) trimmed ??= schedule(kernel, true);
      return this.build(rematerialised ? (trimmed as Schedule) : scheduled, segment);
    };
    const variants = carries.length > FEW_CARRIES ? [this.rematerialises, !this.rematerialises] : [false];
    const shapes = [
      { rematerialised: variants[0] },
      ...variants.flatMap((rematerialised) => SEGMENTS.map((segment) => ({ rematerialised, segment }))),
    ];
    const known = shapes.find((shape) => JSON.stringify(shape) === this.cache.get(key));
    if (known || launches < FEWEST_LAUNCHES) return build(known ?? shapes[0]);

    this.hasRun = true;
    const trials = await Promise.all(
      shapes.map(async (shape) => ({ shape, dispatches: await build(shape), seconds: Infinity })),
    );
    for (let round = 0; round < ROUNDS; round++) {
      const least = Math.min(...trials.map(({ seconds }) => seconds));
      for (const trial of trials.filter(({ seconds }) => seconds <= HOPELESS * least || round < 2)) {
        const seconds = await this.secondsPerPoint(trial.dispatches[0], trial.seconds);
        trial.seconds = Math.min(trial.seconds, seconds);
      }
    }
    const best = trials.reduce((leader, trial) => (trial.seconds < MARGIN * leader.seconds ? trial : leader));
    this.cache.set(key, JSON.stringify(best.shape));
    return best.dispatches;
  }

  private async secondsPerPoint(dispatch: Dispatch, expected: number): Promise<number> {
    const repeats = Math.max(1, Math.min(MOST_REPEATS, Math.ceil(SECONDS / (expected * dispatch.points))));
    return (await this.queue.time(Array(repeats).fill(dispatch))) / repeats / dispatch.points;
  }
}
