/**
 * Shockline's own binary files. Each has records of a signature, the length of a header, the header in JSON, arrays of
 * little-endian doubles, and the SHA-256 of all that. The header has the format's `version`, and the lengths of the `arrays`.
 */
import { createHash } from 'node:crypto';
import { mapValues, product } from '../arrays.js';
import { ShocklineError } from '../errors.js';
import { bytesOf, doubles, type Pieces } from '../formats/array-output.js';
import { doublesAt } from '../formats/hypar/array-input.js';
import { checkVersion, objectIn } from '../formats/versions.js';
import type { InputFile } from '../formats/words.js';
import { type GridArray, valuesIn } from '../mesh/grid-array.js';
import type { StoredArray } from '../solver/checkpoint.js';
import { fits, type Template } from './template.js';

const HASH_BYTES = 32;
const LONGEST_SIGNATURE = 64;
const CHUNK_BYTES = 1 << 22;

export interface Format {
  readonly signature: string;
  readonly version: number;
  /** What to do about a damaged file. */
  readonly remedy: string;
  /** What a header must hold, besides the version and the lengths. */
  readonly header?: Template;
}

export type SizedArray = { readonly size: readonly number[]; readonly values: GridArray };

export interface Entry<Values> {
  readonly arrays: Readonly<Record<string, readonly Values[]>>;
}

export const flat = (values: Float64Array): SizedArray => ({ size: [values.length], values });
export const whole = ({ length, on }: StoredArray): Float64Array => valuesIn(on([length]), [length]);

export const digestOf = (data: unknown): string =>
  createHash('sha256').update(JSON.stringify(data)).digest('hex');

function* recordOf({ signature, version }: Format, entry: Entry<SizedArray>): Iterable<Uint8Array> {
  const { arrays, ...rest } = entry;
  const lengths = mapValues(arrays, (parts) => parts.map(({ values }) => values.length));
  const header = Buffer.from(JSON.stringify({ version, ...rest, arrays: lengths }));
  yield* [Buffer.from(signature), Int32Array.of(header.length), header].map(bytesOf);
  for (const { size, values } of Object.values(arrays).flat()) yield* doubles(values, size);
}

export function* archive<T extends Entry<SizedArray>>(format: Format, entries: readonly T[]): Pieces {
  for (const entry of entries) {
    const hash = createHash('sha256');
    for (const piece of recordOf(format, entry)) {
      hash.update(piece);
      yield piece;
    }
    yield hash.digest();
  }
}

function bytesIn(file: InputFile, first: number, count: number): Buffer {
  const bytes = Buffer.alloc(Math.max(0, Math.min(count, file.bytes - first)));
  file.read(bytes, first);
  return bytes;
}

/** The hash of the last record. It is not checked. */
export const hashOf = (file: InputFile): string =>
  bytesIn(file, Math.max(0, file.bytes - HASH_BYTES), HASH_BYTES).toString('hex');

/** The first line of a file in any format. */
export function signatureOf(file: InputFile): string {
  const start = bytesIn(file, 0, LONGEST_SIGNATURE);
  return start.toString('latin1', 0, start.indexOf('\n') + 1);
}

/** The first header of a file in any format, unchecked. It is empty if it cannot be read. */
export function headerOf(file: InputFile): Record<string, unknown> {
  const start = signatureOf(file).length;
  const length = bytesIn(file, start, 4);
  return (length.length === 4 && objectIn(bytesIn(file, start + 4, length.readInt32LE()))) || {};
}

export const damageOf = ({ remedy }: Format, file: InputFile): ShocklineError =>
  new ShocklineError(`${file.name}: is damaged or cut short. ${remedy}`);

/** Of several ranks, only one need check the hashes. */
export function parseArchive<T extends Entry<StoredArray>>(
  format: Format,
  file: InputFile,
  checksHashes: boolean = true,
): T[] {
  const { signature, version } = format;
  const damaged = damageOf(format, file);
  let position = 0;
  /** Moves past some bytes, and gives where they begin. */
  function skip(count: number): number {
    if (!(Number.isSafeInteger(count) && count >= 0 && position + count <= file.bytes)) throw damaged;
    position += count;
    return position - count;
  }
  const take = (count: number): Buffer => bytesIn(file, skip(count), count);
  function stored(length: number): StoredArray {
    const first = skip(8 * length);
    return { length, on: (size) => doublesAt(file, first, { size, nvars: length / product(size) }) };
  }

  function record(): T {
    const first = position;
    if (`${take(signature.length)}` !== signature) throw damaged;
    const header = objectIn(take(take(4).readInt32LE())) ?? {};
    checkVersion(file.name, header.version, version);
    if (!fits(header, { version: 'count', arrays: { '*': ['count'] } }) || !fits(header, format.header ?? {}))
      throw damaged;
    const lengths = header.arrays as Record<string, number[]>;
    const arrays = mapValues(lengths, (parts) => parts.map(stored));
    const hash = createHash('sha256');
    for (let at = first; checksHashes && at < position; at += CHUNK_BYTES)
      hash.update(bytesIn(file, at, Math.min(CHUNK_BYTES, position - at)));
    if (!take(HASH_BYTES).equals(hash.digest()) && checksHashes) throw damaged;
    return { ...header, arrays } as unknown as T;
  }

  const records = [record()];
  while (position < file.bytes) records.push(record());
  return records;
}
