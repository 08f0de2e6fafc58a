/** Chooses the shape of a large sweep by timing it on the device. */

import { product } from '../../arrays.js';
import { lookbacksOf, type Schedule } from '../../compiler/instructions.js';
import type { Host } from '../backend.js';
import { shapeName } from '../shape-names.js';
import { secondsEach } from '../timing.js';
import type { Shaped } from './shaped.js';
import { pointsOf } from './shaped.js';
import { hasShapes, type Shaper } from './shapes.js';

/** Below this many operations, a sweep is over before its shape matters. */
const SMALLEST_SWEEP = 1e8;
/** A timing repeats its dispatch until it takes about this long. */
const SECONDS = 0.01;
/** A later shape must win by more than the noise. */
const MARGIN = 0.93;
/** The first round also pays for whatever the driver has put off. After the second, hopeless shapes drop out. */
const ROUNDS = 4;
const HOPELESS = 1.3;
/** A shorter run would not win back the time. */
const FEWEST_LAUNCHES = 1000;

export const isWorthTuning = (scheduled: Schedule): boolean =>
  hasShapes(scheduled) && product(scheduled.kernel.size) * scheduled.body.length >= SMALLEST_SWEEP;

/** FNV-1a over the operations that neighbouring points share. So sweeps that differ only in their updates are timed once. */
function fingerprint(scheduled: Schedule): string {
  const lookbacks = lookbacksOf(scheduled);
  const shared = scheduled.body.flatMap(({ op, target }) => (lookbacks.get(target) ? op : []));
  let hash = 0x811c9dc5;
  for (const letter of shared.sort().join('')) hash = Math.imul(hash ^ letter.charCodeAt(0), 0x01000193);
  return (hash >>> 0).toString(16);
}

/** Gets a shape ready to run, and gives what times some repeats of its first part. */
type Stopwatch = (shaped: Shaped) => Promise<(repeats: number) => Promise<number>>;

/** `device` names the adapter and the precision. */
export function tunerOf(
  shaper: Shaper,
  cache: Host['cache'],
  device: string,
  stopwatch: Stopwatch,
): (scheduled: Schedule, launches: number) => Promise<Shaped> {
  return async (scheduled, launches) => {
    const { kernel } = scheduled;
    const key = `shape 4: ${device}, axis ${kernel.axis} of ${kernel.size.join('x')}, ${fingerprint(scheduled)}`;
    const shapes = shaper.candidatesFor(scheduled);
    const known = shapes.find((shape) => shapeName(shape) === cache.get(key));
    if (known || launches < FEWEST_LAUNCHES) return shaper.shaped(scheduled, known);

    const trials = await Promise.all(
      shapes.map(async (shape) => {
        const shaped = shaper.shaped(scheduled, shape);
        return { shape, shaped, time: await stopwatch(shaped), seconds: Infinity };
      }),
    );
    /** The least time so far, for a point of its first part. */
    const costOf = ({ seconds, shaped }: (typeof trials)[number]): number =>
      seconds / pointsOf(shaped.parts[0]);
    for (let round = 0; round < ROUNDS; round++) {
      const least = Math.min(...trials.map(costOf));
      for (const trial of trials.filter((one) => costOf(one) <= HOPELESS * least || round < 2)) {
        const seconds = await secondsEach(trial.time, SECONDS, trial.seconds);
        // A clock that shows nothing can choose nothing, and leaves nothing in the cache.
        if (!(seconds > 0)) return trials[0].shaped;
        trial.seconds = Math.min(trial.seconds, seconds);
      }
    }
    const best = trials.reduce((leader, trial) => (costOf(trial) < MARGIN * costOf(leader) ? trial : leader));
    cache.set(key, shapeName(best.shape));
    return best.shaped;
  };
}
