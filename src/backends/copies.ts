/**
 * Runs many copies of the same kernels in the same launches. Each kernel gets one more axis, and each buffer that
 * differs between the copies holds theirs one after another. The solver sees an ordinary back end for each.
 */
import { times } from '../arrays.js';
import type { Schedule } from '../compiler/instructions.js';
import { viewed } from '../compiler/kernel.js';
import type { Access, Buffer } from '../compiler/memory.js';
import { schedule } from '../compiler/schedule.js';
import type { Backend, BufferValues, Device, Workload } from './backend.js';

/** Reading this many entries takes about as long as waiting for a GPU at all. */
const WINDOW_ENTRIES = 1 << 18;

/** A write through one copy may run on into the next. Launches, and `clear`, act on all. */
export async function loadCopies(
  device: Device,
  workload: Workload,
  separate: readonly Buffer[],
  count: number,
): Promise<Backend[]> {
  if (count === 1) return [await device.load(workload)];
  const { kernels, concurrent } = workload;
  const stacks = new Map(separate.map((buffer) => [buffer, { ...buffer, length: count * buffer.length }]));
  const stacked = (buffer: Buffer): Buffer => stacks.get(buffer) ?? buffer;
  const strideOf = (buffer: Buffer): number => (stacks.has(buffer) ? buffer.length : 0);
  const access = ({ buffer, base, steps, via }: Access): Access => ({
    buffer: stacked(buffer),
    base,
    steps: [...steps, strideOf(buffer)],
    via: via && access(via),
  });
  const widen = ({ kernel }: Schedule): Schedule =>
    schedule({ ...viewed(kernel, access), size: [...kernel.size, count] });
  const widened = new Map(kernels.map((one) => [one, widen(one)]));
  const wide = (kernel: Schedule): Schedule => widened.get(kernel) as Schedule;
  const all = await device.load({
    ...workload,
    kernels: kernels.map(wide),
    concurrent: concurrent?.map((set) => set.map(wide)),
  });

  /** What was last read of each buffer, until anything changes. */
  const windows = new Map<Buffer, { first: number; end: number; word?: number; entries: BufferValues }>();
  async function read(buffer: Buffer, first: number, length: number, word?: number): Promise<BufferValues> {
    let window = windows.get(buffer);
    const isAtHand = window && window.word === word && first >= window.first && first + length <= window.end;
    if (!window || !isAtHand) {
      const end = Math.min(first + Math.max(length, WINDOW_ENTRIES), buffer.length);
      window = { first, end, word, entries: await all.read(buffer, first, end - first, word) };
      windows.set(buffer, window);
    }
    return window.entries.subarray(first - window.first, first - window.first + length);
  }
  function changing(): Backend {
    windows.clear();
    return all;
  }

  return times(count, (copy) => ({
    get info() {
      return all.info;
    },
    timer: all.timer,
    flush: () => all.flush(),
    dispose: () => all.dispose(),
    launch: (launched) => changing().launch(launched.map(wide)),
    write: (buffer, first, ...rest) =>
      changing().write(stacked(buffer), copy * strideOf(buffer) + first, ...rest),
    read: (buffer, first, ...rest) => read(stacked(buffer), copy * strideOf(buffer) + first, ...rest),
    clear: (buffer) => changing().clear(stacked(buffer)),
    time: (timed) => changing().time(timed.map(wide)),
  }));
}
