/**
 * How vector lanes go through a kernel's box. Lanes lie evenly apart, so each access is one pointer and one step. Where
 * the last group of lanes would overhang the box, it is moved back, and its lanes that have had their turn store nothing.
 */
import { sum } from '../../../arrays.js';
import type { Schedule } from '../../../compiler/instructions.js';
import { usesOf } from '../../../compiler/uses.js';
import { workOf } from '../engine.js';

/** Longer segments spread the cost of starting one. Shorter ones keep neighbouring lines in the cache. */
const LONGEST_SEGMENT = Number(process.env.SEG ?? 128);
/** Lanes along a line start nothing, so their segments only share it among threads. */
const LONGEST_RUN = 2048;

export interface Traversal {
  /** Lanes take neighbouring lines, segments of one line, or neighbouring points of a segment. */
  readonly across: 'lines' | 'segments' | 'points';
  /** The axis along which the lanes lie, and how many points apart. */
  readonly axis: number;
  readonly spacing: number;
  /** How many lanes have work of their own. */
  readonly lanes: number;
  readonly segment: number;
  /** An item is one march of a group of lanes. This counts them along each axis. */
  readonly items: readonly number[];
}

function candidatesOf({ kernel, sequential, carries }: Schedule, width: number): Traversal[] {
  const { size, axis: march } = kernel;
  const length = size[march];
  const fixed = kernel.segment ?? (sequential ? length : undefined);
  const parts = Math.ceil(length / LONGEST_SEGMENT);

  const acrossLines = size.flatMap((count, axis): Traversal[] => {
    if (axis === march) return [];
    const segment = Math.min(length, fixed ?? Math.ceil(length / parts));
    const items = size.with(axis, Math.ceil(count / width)).with(march, Math.ceil(length / segment));
    return [{ across: 'lines', axis, spacing: 1, lanes: Math.min(width, count), segment, items }];
  });

  const segment = Math.min(length, fixed ?? Math.max(1, Math.floor(length / (width * Math.ceil(parts / width)))));
  const whole = Math.floor(length / segment);
  const acrossSegments: Traversal = {
    across: 'segments',
    axis: march,
    spacing: segment,
    lanes: Math.min(width, whole),
    segment,
    // A short last segment is an item of its own.
    items: size.with(march, Math.ceil(whole / width) + Math.sign(length % segment)),
  };

  const acrossPoints: Traversal = {
    across: 'points',
    axis: march,
    spacing: 1,
    lanes: Math.min(width, length),
    segment: Math.min(length, LONGEST_RUN),
    items: size.with(march, Math.ceil(length / LONGEST_RUN)),
  };
  return [...(carries.length === 0 ? [acrossPoints] : []), ...acrossLines, acrossSegments];
}

/** In vector instructions, roughly. Lanes that are not neighbours in memory are moved one by one. */
export function costOf(scheduled: Schedule, traversal: Traversal): number {
  const { across, axis, spacing, lanes, segment, items } = traversal;
  const { kernel, setup } = scheduled;
  const length = kernel.size[kernel.axis];
  const scattered = usesOf(scheduled).filter(
    ({ access, over }) => over === 'points' && (access.via || ![0, 1].includes(spacing * access.steps[axis])),
  );
  const marches = items.reduce((a, b) => a * b);
  const lines = marches / items[kernel.axis];
  const whole = Math.floor(length / segment);
  const iterations = {
    lines: length,
    segments: Math.ceil(whole / lanes) * segment + (length % segment),
    points: Math.ceil(length / lanes),
  }[across];
  return sum([marches * setup.length, lines * iterations * (workOf(scheduled) + 2 * lanes * scattered.length)]);
}

/** The cheapest way for vectors of some width. */
export function traversalOf(scheduled: Schedule, width: number): Traversal {
  return candidatesOf(scheduled, width).reduce((best, one) =>
    costOf(scheduled, one) < costOf(scheduled, best) ? one : best,
  );
}
