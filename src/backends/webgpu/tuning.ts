/**
 * Chooses the shape of a large sweep by timing. Long segments share the most work, and short ones keep more threads
 * in flight, and closer together in memory. A lean schedule trades registers for operations.
 */
import { product } from '../../arrays.js';
import { type Schedule, schedule } from '../../compiler/schedule.js';
import type { Host } from '../backend.js';
import type { Dispatch } from './pipelines.js';
import type { Queue } from './queue.js';

interface Shape {
  readonly lean: boolean;
  readonly segment: number;
}

const SEGMENTS = [128, 32, 8, 2];
/** Below this many operations, a sweep is over before its shape matters. */
const SMALLEST_SWEEP = 1e8;
/** Fewer carries than this fit any GPU's registers. */
const FEW_CARRIES = 48;
/** A timing repeats its dispatch until it takes this long. */
const SECONDS = 0.02;
const MOST_REPEATS = 256;
/** A later shape must win by more than the noise. */
const MARGIN = 0.95;

export function isWorthTuning({ kernel, body, carries, sequential }: Schedule): boolean {
  return (
    carries.length > 0 &&
    !sequential &&
    !kernel.segment &&
    product(kernel.size) * body.length >= SMALLEST_SWEEP
  );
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
    private readonly build: (scheduled: Schedule, segment: number) => Promise<Dispatch[]>,
  ) {}

  async fastest(scheduled: Schedule): Promise<Dispatch[]> {
    const { kernel, carries } = scheduled;
    const key = `shape 1: ${this.device}, axis ${kernel.axis} of ${kernel.size.join('x')}, ${fingerprint(scheduled)}`;
    let trimmed: Schedule | undefined;
    const build = ({ lean, segment }: Shape): Promise<Dispatch[]> => {
      if (lean) trimmed ??= schedule(kernel, true);
      return this.build(lean ? (trimmed as Schedule) : scheduled, segment);
    };
    const shapes = [false, ...(carries.length > FEW_CARRIES ? [true] : [])].flatMap((lean) =>
      SEGMENTS.map((segment) => ({ lean, segment })),
    );
    const known = shapes.find((shape) => JSON.stringify(shape) === this.cache.get(key));
    if (known) return build(known);

    this.hasRun = true;
    let best = { shape: shapes[0], seconds: Infinity };
    for (const shape of shapes) {
      const seconds = await this.secondsPerPoint((await build(shape))[0]);
      if (seconds < MARGIN * best.seconds) best = { shape, seconds };
    }
    this.cache.set(key, JSON.stringify(best.shape));
    return build(best.shape);
  }

  /** The first run also pays for whatever the driver has put off. */
  private async secondsPerPoint(dispatch: Dispatch): Promise<number> {
    const first = await this.queue.time([dispatch]);
    const repeats = Math.min(MOST_REPEATS, Math.ceil(SECONDS / first));
    return (await this.queue.time(Array(repeats).fill(dispatch))) / repeats / dispatch.points;
  }
}
