/**
 * How vector lanes go through a kernel's box. Lanes lie evenly apart, so each access is one pointer and one step. Where
 * the last group of lanes would overhang the box, it is moved back, and its lanes that have had their turn store nothing.
 */
import { product, sum } from '../../../arrays.js';
import type { Schedule } from '../../../compiler/instructions.js';
import { usesOf } from '../../../compiler/uses.js';
import { segmentOf, sharedSegmentOf, workOf } from '../engine.js';

/** Lanes along a line have nothing to start, so their segments only share it among threads. A multiple of any width. */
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

function acrossLines({ kernel }: Schedule, segment: number, width: number): Traversal[] {
  const { size, axis: march } = kernel;
  return size.flatMap((count, axis): Traversal[] => {
    if (axis === march) return [];
    const items = size.with(axis, Math.ceil(count / width)).with(march, Math.ceil(size[march] / segment));
    return [{ across: 'lines', axis, spacing: 1, lanes: Math.min(width, count), segment, items }];
  });
}

/** A short last segment is an item of its own. */
function acrossSegments({ kernel: { size, axis } }: Schedule, segment: number, width: number): Traversal {
  const whole = Math.floor(size[axis] / segment);
  const items = size.with(axis, Math.ceil(whole / width) + Math.sign(size[axis] % segment));
  return { across: 'segments', axis, spacing: segment, lanes: Math.min(width, whole), segment, items };
}

function acrossPoints({ kernel: { size, axis } }: Schedule, width: number): Traversal {
  const segment = Math.min(size[axis], LONGEST_RUN);
  const items = size.with(axis, Math.ceil(size[axis] / segment));
  return { across: 'points', axis, spacing: 1, lanes: Math.min(width, segment), segment, items };
}

const lengthOf = ({ kernel }: Schedule): number => kernel.size[kernel.axis];

function candidatesOf(chain: readonly Schedule[], width: number): Traversal[] {
  const [scheduled] = chain;
  if (chain.length > 1) return acrossLines(scheduled, Math.max(...chain.map(lengthOf)), width);
  const length = lengthOf(scheduled);
  const fixed = scheduled.sequential
    ? length
    : scheduled.kernel.segment && Math.min(scheduled.kernel.segment, length);
  return [
    ...(scheduled.carries.length === 0 ? [acrossPoints(scheduled, width)] : []),
    ...acrossLines(scheduled, fixed ?? segmentOf(length), width),
    acrossSegments(scheduled, fixed ?? sharedSegmentOf(length, width), width),
  ];
}

/** In vector instructions, roughly. Lanes that are not neighbours in memory are moved one by one. */
function costOf(scheduled: Schedule, { across, axis, spacing, lanes, segment, items }: Traversal): number {
  const length = lengthOf(scheduled);
  const scattered = usesOf(scheduled).filter(
    ({ access, over }) => over === 'points' && (access.via || ![0, 1].includes(spacing * access.steps[axis])),
  );
  const iterations = {
    lines: length,
    segments: Math.ceil(Math.floor(length / segment) / lanes) * segment + (length % segment),
    points: Math.ceil(length / lanes),
  }[across];
  const perIteration = workOf(scheduled) + 2 * lanes * scattered.length;
  const perItem = scheduled.setup.length + (iterations * perIteration) / items[scheduled.kernel.axis];
  return product(items) * perItem;
}

/** The cheapest way for vectors of some width, with its cost. A chain of several kernels needs more than one axis. */
export function traversalOf(chain: readonly Schedule[], width: number): Traversal & { cost: number } {
  return candidatesOf(chain, width)
    .map((one) => ({ ...one, cost: sum(chain.map((scheduled) => costOf(scheduled, one))) }))
    .reduce((best, one) => (one.cost < best.cost ? one : best));
}
