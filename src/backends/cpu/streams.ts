/** The accesses that move through a buffer in the same steps make a stream, and share one pointer. */
import { cached } from '../../arrays.js';
import type { Access } from '../../compiler/memory.js';
import type { Placement } from './engine.js';

interface Stream {
  readonly number: number;
  readonly steps: readonly number[];
  /** The entry of the memory that its lowest access reaches at the kernel's first point. */
  start: number;
}

export class Streams {
  private readonly byKey = new Map<string, Stream>();

  constructor(
    accesses: readonly Access[],
    private readonly starts: Placement['starts'],
  ) {
    for (const access of accesses) {
      const stream = this.of(access);
      stream.start = Math.min(stream.start, this.startOf(access));
    }
  }

  get all(): Stream[] {
    return [...this.byKey.values()];
  }

  of({ buffer, steps }: Access): Stream {
    const { byKey, starts } = this;
    const key = `${starts.get(buffer)} ${steps}`;
    return cached(byKey, key, () => ({ number: byKey.size, steps, start: Infinity }));
  }

  /** From its stream's pointer, in entries. It is never negative. */
  offsetOf(access: Access): number {
    return this.startOf(access) - this.of(access).start;
  }

  private startOf({ buffer, base }: Access): number {
    return (this.starts.get(buffer) as number) + base;
  }
}
