/** Small helpers for lists of numbers. */

export function times<T>(count: number, make: (index: number) => T): T[] {
  // Array.from is much slower, and a study makes millions of short lists.
  const list: T[] = [];
  while (list.length + 1 <= count) list.push(make(list.length));
  return list;
}

export const numbersIn = (values: ArrayLike<number>): number[] => times(values.length, (i) => values[i]);

export function sum(numbers: readonly number[]): number {
  return numbers.reduce((a, b) => a + b, 0);
}

export function product(numbers: readonly number[]): number {
  return numbers.reduce((a, b) => a * b, 1);
}

export const roundedUp = (count: number, unit: number): number => unit * Math.ceil(count / unit);

export function dot(a: readonly number[], b: readonly number[]): number {
  return a.reduce((total, value, i) => total + value * b[i], 0);
}

/** The strides of a dense array whose first axis varies fastest. */
export function denseStrides(size: readonly number[]): number[] {
  return size.map((_, axis) => product(size.slice(0, axis)));
}

/** The index along each axis of a position in a dense array. */
export function unravel(position: number, size: readonly number[]): number[] {
  return denseStrides(size).map((stride, axis) => Math.floor(position / stride) % size[axis]);
}

/** Visits each index of a box, first axis fastest. The list given to `visit` is reused. */
export function forEachIndex(
  size: readonly number[],
  visit: (index: readonly number[], position: number) => void,
): void {
  const index = size.map(() => 0);
  const count = product(size);
  for (let position = 0; position < count; position++) {
    visit(index, position);
    for (let axis = 0; axis < size.length && ++index[axis] === size[axis]; axis++) index[axis] = 0;
  }
}

/** The dense array of a box whose values lie in another array, with some stride along each axis. It may be that array itself. */
export function strided(
  values: Float64Array,
  size: readonly number[],
  strides: readonly number[],
  first: number = 0,
): Float64Array {
  if (values.length === product(size) && isSame(strides, denseStrides(size))) return values;
  const dense = new Float64Array(product(size));
  forEachIndex(size, (index, position) => {
    dense[position] = values[first + dot(strides, index)];
  });
  return dense;
}

/** Returns the value for `key`, and makes it on first use. */
export function cached<K, V>(
  map: { get(key: K): V | undefined; set(key: K, value: V): unknown },
  key: K,
  make: () => V,
): V {
  let value = map.get(key);
  if (value === undefined) {
    value = make();
    map.set(key, value);
  }
  return value;
}

/** A list cut into consecutive pieces of one length. */
export function chunks<T>(list: readonly T[], length: number): T[][] {
  return times(Math.ceil(list.length / length), (i) => list.slice(i * length, (i + 1) * length));
}

/** How many items at the start of a list meet a condition that all later ones fail. */
export function countWhile(list: ArrayLike<number>, holds: (item: number) => boolean): number {
  let [low, high] = [0, list.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (holds(list[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The largest size of any number in a list. */
export function largestOf(values: ArrayLike<number>): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i]));
  return largest;
}

/** Whether two pieces of plain data are equal throughout. */
export function isSame(a: unknown, b: unknown): boolean {
  if (a === b || typeof a !== 'object' || typeof b !== 'object' || !a || !b) return a === b;
  if (ArrayBuffer.isView(a) && ArrayBuffer.isView(b)) {
    const [first, second] = [a, b] as Float64Array[];
    return first.length === second.length && first.every((value, i) => value === second[i]);
  }
  const keys = Object.keys(a) as (keyof object)[];
  return keys.length === Object.keys(b).length && keys.every((key) => isSame(a[key], b[key]));
}

export function mapValues<A, B>(
  table: Readonly<Record<string, A>>,
  change: (value: A, name: string) => B,
): Record<string, B> {
  const changed: Record<string, B> = {};
  for (const name of Object.keys(table)) changed[name] = change(table[name], name);
  return changed;
}
