/**
 * Shockline's own binary files. Each has records of a signature, the length of a header, the header in JSON, arrays of
 * little-endian doubles, and the SHA-256 of all that. The header has the format's `version`, and the lengths of the `arrays`.
 */
import { createHash } from 'node:crypto';
import * as v from 'valibot';
import { mapValues, product } from '../arrays.js';
import { bytesOf, doubles, type Pieces } from '../formats/array-output.js';
import { doublesAt } from '../formats/hypar/array-input.js';
import type { InputFile } from '../formats/input-file.js';
import {
  checkVersion,
  damageOf,
  type Format,
  objectIn,
  readVersioned,
  STORED_COUNT,
} from '../formats/versions.js';
import { type GridArray, valuesIn } from '../mesh/grid-array.js';
import type { StoredArray } from '../solver/checkpoint.js';
import { fileAt, writeAtomically } from './files.js';

const HASH_BYTES = 32;
const LONGEST_SIGNATURE = 64;
const CHUNK_BYTES = 1 << 22;
const SAMPLES = 31;
const SAMPLE_BYTES = 1 << 14;
const HEADER = v.object({ version: STORED_COUNT, arrays: v.record(v.string(), v.array(STORED_COUNT)) });

/** An upgrade gets each record with its `place` in the file. */
export interface ArchiveFormat extends Format {
  readonly signature: string;
}

export type SizedArray = { readonly size: readonly number[]; readonly values: GridArray };

export interface ArchiveRecord<Values> {
  readonly arrays: Readonly<Record<string, readonly Values[]>>;
}

export const flat = (values: Float64Array): SizedArray => ({ size: [values.length], values });
export const wholeArray = ({ length, on }: StoredArray): Float64Array => valuesIn(on([length]), [length]);

export const digestOf = (data: unknown): string =>
  createHash('sha256').update(JSON.stringify(data)).digest('hex');

function* recordOf(
  { signature, version }: ArchiveFormat,
  entry: ArchiveRecord<SizedArray>,
): Iterable<Uint8Array> {
  const { arrays, ...rest } = entry;
  const lengths = mapValues(arrays, (parts) => parts.map(({ values }) => values.length));
  const header = Buffer.from(JSON.stringify({ version, ...rest, arrays: lengths }));
  yield* [Buffer.from(signature), Int32Array.of(header.length), header].map(bytesOf);
  for (const { size, values } of Object.values(arrays).flat()) yield* doubles(values, size);
}

export function* archive<T extends ArchiveRecord<SizedArray>>(
  format: ArchiveFormat,
  entries: readonly T[],
): Pieces {
  for (const entry of entries) {
    const hash = createHash('sha256');
    for (const piece of recordOf(format, entry)) {
      hash.update(piece);
      yield piece;
    }
    yield hash.digest();
  }
}

function bytesAt(file: InputFile, first: number, count: number): Buffer {
  const bytes = Buffer.alloc(Math.max(0, Math.min(count, file.bytes - first)));
  file.read(bytes, first);
  return bytes;
}

/** A digest of a file's length and of pieces from all over it, so that a large file costs no more than a small one. */
export function sampledDigest(path: string): string | undefined {
  const file = fileAt(path);
  if (!file) return undefined;
  const hash = createHash('sha256').update(`${file.bytes}`);
  const stride = Math.max(SAMPLE_BYTES, Math.ceil(file.bytes / SAMPLES));
  for (let at = 0; at < file.bytes; at += stride) hash.update(bytesAt(file, at, SAMPLE_BYTES));
  return hash.digest('hex').slice(0, 16);
}

/** The hash of the last record. It is not checked. */
export const hashOf = (file: InputFile): string =>
  bytesAt(file, Math.max(0, file.bytes - HASH_BYTES), HASH_BYTES).toString('hex');

/** The first line of a file in any format. */
export function signatureOf(file: InputFile): string {
  const start = bytesAt(file, 0, LONGEST_SIGNATURE);
  return start.toString('latin1', 0, start.indexOf('\n') + 1);
}

/** The first header of a file in any format, unchecked. It is empty if it cannot be read. */
export function archiveHeaderOf(file: InputFile): Record<string, unknown> {
  const start = signatureOf(file).length;
  const length = bytesAt(file, start, 4);
  return (length.length === 4 && objectIn(bytesAt(file, start + 4, length.readInt32LE()))) || {};
}

/** Only one of several ranks need check the hashes. */
export function parseArchive<T extends ArchiveRecord<StoredArray>>(
  format: ArchiveFormat,
  file: InputFile,
  checksHashes: boolean = true,
): T[] {
  const { signature, version } = format;
  const damaged = damageOf(format, file.name);
  let position = 0;
  /** Moves past some bytes, and gives where they begin. */
  function skip(count: number): number {
    if (!(Number.isSafeInteger(count) && count >= 0 && position + count <= file.bytes)) throw damaged;
    position += count;
    return position - count;
  }
  const take = (count: number): Buffer => bytesAt(file, skip(count), count);
  function stored(length: number): StoredArray {
    const first = skip(8 * length);
    return { length, on: (size) => doublesAt(file, first, { size, nvars: length / product(size) }) };
  }

  function record(place: number): T {
    const first = position;
    if (`${take(signature.length)}` !== signature) throw damaged;
    const header = objectIn(take(take(4).readInt32LE())) ?? {};
    checkVersion(file.name, header.version, version);
    if (!v.is(HEADER, header)) throw damaged;
    const arrays = mapValues(header.arrays, (parts) => parts.map(stored));
    const hash = createHash('sha256');
    for (let at = first; checksHashes && at < position; at += CHUNK_BYTES)
      hash.update(bytesAt(file, at, Math.min(CHUNK_BYTES, position - at)));
    if (!take(HASH_BYTES).equals(hash.digest()) && checksHashes) throw damaged;
    return readVersioned<T>(format, file.name, { ...header, arrays, place });
  }

  const records = [record(0)];
  while (position < file.bytes) records.push(record(records.length));
  return records;
}

/** Writes a file of one record, which a crash cannot leave half written. */
export function saveArchive<T extends ArchiveRecord<Float64Array>>(
  path: string,
  format: ArchiveFormat,
  entry: T,
): void {
  const arrays = mapValues(entry.arrays, (list) => list.map(flat));
  writeAtomically(path, archive(format, [{ ...entry, arrays }]), { durably: true });
}

/** Reads a file of one record, with all its arrays. */
export function loadArchive<T extends ArchiveRecord<Float64Array>>(
  format: ArchiveFormat,
  file: InputFile,
): T {
  type Stored = ArchiveRecord<StoredArray> & Record<'version' | 'place', number>;
  const [{ arrays, version, place, ...header }] = parseArchive<Stored>(format, file);
  return { ...header, arrays: mapValues(arrays, (list) => list.map(wholeArray)) } as unknown as T;
}
