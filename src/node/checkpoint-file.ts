/**
 * A checkpoint on disk has a record for each member: a signature, the length of a header, the header in JSON, the
 * arrays as little-endian doubles, and the SHA-256 of all that.
 */
import { createHash } from 'node:crypto';
import { product } from '../arrays.js';
import type { GridArray } from '../case/grid-array.js';
import { ShocklineError } from '../errors.js';
import { doublesAt } from '../formats/array-input.js';
import { bytesOf, doubles, type Pieces } from '../formats/array-output.js';
import { checkVersion, type Output, objectIn } from '../formats/run-record.js';
import type { InputFile } from '../formats/words.js';
import type { Checkpoint, StoredArray } from '../solver/checkpoint.js';

export const CHECKPOINT_FILE = 'checkpoint.shockline';
const SIGNATURE = 'Shockline checkpoint\n';
const VERSION = 1;
const HASH_BYTES = 32;
const CHUNK_BYTES = 1 << 22;

/** How far the results had been written. */
export interface Progress {
  readonly number: number;
  readonly outputs: readonly Output[];
  /** The length of each file that grows. */
  readonly lengths: Readonly<Record<string, number>>;
}

export interface SavedRun<Values> extends Checkpoint<Values> {
  readonly progress: Progress;
  /** That of the full grid, in the first record of sparse grids. */
  readonly combined?: Progress;
  /** A digest of the settings that decide the numbers. */
  readonly settings: string;
}

export type SizedArray = { readonly size: readonly number[]; readonly values: GridArray };

function* recordOf({ arrays, ...rest }: SavedRun<SizedArray>): Iterable<Uint8Array> {
  const lengths = Object.entries(arrays).map(([name, parts]) => [
    name,
    parts.map(({ values }) => values.length),
  ]);
  const header = Buffer.from(
    JSON.stringify({ version: VERSION, ...rest, arrays: Object.fromEntries(lengths) }),
  );
  yield* [Buffer.from(SIGNATURE), Int32Array.of(header.length), header].map(bytesOf);
  for (const { size, values } of Object.values(arrays).flat()) yield* doubles(values, size);
}

export function* checkpointFile(members: readonly SavedRun<SizedArray>[]): Pieces {
  for (const member of members) {
    const hash = createHash('sha256');
    for (const piece of recordOf(member)) {
      hash.update(piece);
      yield piece;
    }
    yield hash.digest();
  }
}

/** Of several ranks, only one need check the hashes. */
export function parseCheckpoint(file: InputFile, checksHashes: boolean = true): SavedRun<StoredArray>[] {
  const damaged = new ShocklineError(
    `${file.name}: is damaged or cut short. The results so far are untouched. Put back a copy of it, or run afresh without --resume.`,
  );
  let position = 0;
  /** Moves past some bytes, and gives where they begin. */
  function skip(count: number): number {
    if (!(Number.isSafeInteger(count) && count >= 0 && position + count <= file.bytes)) throw damaged;
    position += count;
    return position - count;
  }
  function bytesAt(first: number, count: number): Buffer {
    const bytes = Buffer.alloc(count);
    file.read(bytes, first);
    return bytes;
  }
  const take = (count: number): Buffer => bytesAt(skip(count), count);
  function stored(length: number): StoredArray {
    const first = skip(8 * length);
    return { length, on: (size) => doublesAt(file, first, { size, nvars: length / product(size) }) };
  }

  function record(): SavedRun<StoredArray> {
    const first = position;
    if (`${take(SIGNATURE.length)}` !== SIGNATURE) throw damaged;
    const header = objectIn(take(take(4).readInt32LE())) ?? {};
    checkVersion(file.name, header.version, VERSION);
    const lengths = Object.entries(header.arrays ?? {});
    if (!lengths.every(([, parts]) => Array.isArray(parts))) throw damaged;
    const arrays = Object.fromEntries(
      lengths.map(([name, parts]) => [name, (parts as number[]).map(stored)]),
    );
    const hash = createHash('sha256');
    for (let at = first; checksHashes && at < position; at += CHUNK_BYTES)
      hash.update(bytesAt(at, Math.min(CHUNK_BYTES, position - at)));
    if (!take(HASH_BYTES).equals(hash.digest()) && checksHashes) throw damaged;
    return { ...header, arrays } as unknown as SavedRun<StoredArray>;
  }

  const records = [record()];
  while (position < file.bytes) records.push(record());
  return records;
}
