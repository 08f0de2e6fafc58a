/**
 * A checkpoint on disk: a signature, the length of a header, the header in JSON, the arrays as little-endian
 * doubles, and the SHA-256 of all that.
 */
import { createHash } from 'node:crypto';
import { ShocklineError } from '../errors.js';
import { bytesOf, type Pieces } from '../formats/array-output.js';
import { Bytes } from '../formats/bytes.js';
import { checkVersion, type Output, objectIn } from '../formats/run-record.js';
import type { InputFile } from '../formats/words.js';
import type { Checkpoint } from '../solver/checkpoint.js';

export const CHECKPOINT_FILE = 'checkpoint.shockline';
const SIGNATURE = 'Shockline checkpoint\n';
const VERSION = 1;
const HASH_BYTES = 32;
/** A hash takes less than 2 GiB at a time. */
const LARGEST_UPDATE = 1 << 30;

/** How far the results had been written. */
export interface Progress {
  readonly number: number;
  readonly outputs: readonly Output[];
  /** The length of each file that grows. */
  readonly lengths: Readonly<Record<string, number>>;
}

export interface SavedRun extends Checkpoint {
  readonly progress: Progress;
  /** A digest of the settings that decide the numbers. */
  readonly settings: string;
}

function digestOf(pieces: Iterable<Uint8Array>): Uint8Array {
  const hash = createHash('sha256');
  for (const piece of pieces) {
    for (let done = 0; done < piece.length; done += LARGEST_UPDATE)
      hash.update(piece.subarray(done, done + LARGEST_UPDATE));
  }
  return hash.digest();
}

export function checkpointFile({ arrays, ...rest }: SavedRun): Pieces {
  const lengths = Object.entries(arrays).map(([name, parts]) => [name, parts.map(({ length }) => length)]);
  const header = Buffer.from(
    JSON.stringify({ version: VERSION, ...rest, arrays: Object.fromEntries(lengths) }),
  );
  const pieces = [
    Buffer.from(SIGNATURE),
    Int32Array.of(header.length),
    header,
    ...Object.values(arrays).flat(),
  ].map(bytesOf);
  return [...pieces, digestOf(pieces)];
}

function* allBut(file: InputFile, spared: number): Iterable<Uint8Array> {
  let left = file.bytes - spared;
  for (const chunk of file.chunks()) {
    yield chunk.subarray(0, Math.max(0, left));
    left -= chunk.length;
  }
}

export function parseCheckpoint(file: InputFile): SavedRun {
  const damaged = new ShocklineError(
    `${file.name}: is damaged or cut short. The results so far are untouched. Put back a copy of it, or run afresh without --resume.`,
  );
  checkVersion(file.name, versionOf(file), VERSION);
  const bytes = new Bytes(file);
  try {
    if (`${Buffer.from(bytes.take(SIGNATURE.length))}` !== SIGNATURE) throw damaged;
    const header = objectIn(bytes.take(bytes.integers(1)[0])) ?? {};
    const lengths = Object.entries(header.arrays as Record<string, number[]>);
    const arrays = Object.fromEntries(
      lengths.map(([name, parts]) => [name, parts.map((length) => bytes.doubles(length))]),
    );
    if (
      bytes.remaining !== HASH_BYTES ||
      !Buffer.from(bytes.take(HASH_BYTES)).equals(digestOf(allBut(file, HASH_BYTES)))
    )
      throw damaged;
    return { ...header, arrays } as unknown as SavedRun;
  } catch {
    throw damaged;
  }
}

/** Every version begins its header with its number. */
function versionOf(file: InputFile): number {
  const [start = new Uint8Array()] = file.chunks();
  return Number(/\{"version":(\d+)/.exec(Buffer.from(start.subarray(0, 64)).toString('latin1'))?.[1] ?? 0);
}
