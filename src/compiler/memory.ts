/** Buffers, and the positions in them that a kernel reaches. */

export interface Buffer {
  readonly name: string;
  readonly length: number;
  /** `index` buffers hold positions in other buffers, and never change. */
  readonly kind: 'real' | 'index';
  /** Whether it holds only corrections, which are small beside the state and need few digits. */
  readonly holdsCorrections?: boolean;
  /** Contents at the start. Everything else starts as zero. */
  readonly initial: readonly { readonly first: number; readonly values: ArrayLike<number> }[];
}

/** The position `base + steps · index` in a buffer, plus the entry of an index buffer if `via` is given. */
export interface Access {
  readonly buffer: Buffer;
  readonly base: number;
  readonly steps: readonly number[];
  readonly via?: Access;
}

/** The same access, `shift` points further along `axis`. */
export function shiftAccess(access: Access, axis: number, shift: number): Access {
  const { base, steps, via } = access;
  return { ...access, base: base + shift * steps[axis], via: via && shiftAccess(via, axis, shift) };
}

/** The lowest and highest position that an access reaches within a box. */
export function reach(access: Access, start: readonly number[], size: readonly number[]): [number, number] {
  let [low, high] = [access.base, access.base];
  access.steps.forEach((step, axis) => {
    const ends = [step * start[axis], step * (start[axis] + size[axis] - 1)];
    low += Math.min(...ends);
    high += Math.max(...ends);
  });
  if (!access.via) return [low, high];
  const [first, last] = reach(access.via, start, size);
  const table = access.via.buffer.initial[0].values;
  let [least, most] = [Infinity, -Infinity];
  for (let i = first; i <= last; i++) {
    least = Math.min(least, table[i]);
    most = Math.max(most, table[i]);
  }
  return [low + least, high + most];
}
