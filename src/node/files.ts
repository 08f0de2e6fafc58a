/** Files on disk. */
import * as fs from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { ifPossible, ShocklineError } from '../errors.js';
import type { Pieces } from '../formats/array-output.js';
import type { Folder, InputFile } from '../formats/input-file.js';
import { required } from '../formats/input-file.js';

const CHUNK_BYTES = 1 << 20;
/** One call of `read` or `write` takes less than 2 GiB. */
const LARGEST_CALL = 1 << 30;

/** On Windows, these refusals pass when a viewer or a virus scanner lets go of a file. */
const PASSING = ['EPERM', 'EACCES', 'EBUSY'];
const RETRY_PAUSES_MS = [10, 20, 40, 80, 160, 320, 640, 1280];

const CAUSES: Record<string, string> = {
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EBUSY: 'another program holds it',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'it exceeds the limit on the size of files',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of its path is not a folder',
  EEXIST: 'a file of that name is in the way',
  ENOENT: 'it does not exist',
};

/** Runs a file operation, and turns the system's refusal into a message. */
export function attempt<T>(verb: string, path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const { code, syscall, message } = error as NodeJS.ErrnoException;
    if (!syscall) throw error;
    throw new ShocklineError(`cannot ${verb} ${path}: ${CAUSES[code ?? ''] ?? message}.`);
  }
}

function withOpen<T>(path: string, flags: string, use: (descriptor: number) => T): T {
  const descriptor = fs.openSync(path, flags);
  try {
    return use(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** The file is open only during each read, so a reader may stop anywhere. */
function readInto(path: string, target: Uint8Array, position: number): void {
  function fill(descriptor: number): void {
    for (let done = 0; done < target.length; ) {
      const part = target.subarray(done, done + LARGEST_CALL);
      const count = fs.readSync(descriptor, part, { position: position + done });
      if (count === 0) throw new ShocklineError(`${path}: became shorter while it was read.`);
      done += count;
    }
  }
  attempt('read', path, () => withOpen(path, 'r', fill));
}

function* chunksOf(path: string, bytes: number): Iterable<Uint8Array> {
  const buffer = new Uint8Array(Math.min(CHUNK_BYTES, bytes));
  for (let position = 0; position < bytes; position += buffer.length) {
    const chunk = buffer.subarray(0, bytes - position);
    readInto(path, chunk, position);
    yield chunk;
  }
}

export function diskFolder(directory: string): Folder {
  if (!attempt('open', directory, () => fs.statSync(directory)).isDirectory())
    throw new ShocklineError(
      `${directory} is a file. Name a folder that holds solver.inp, or a module such as case.ts.`,
    );
  const open: Folder['open'] = (name) => fileAt(isAbsolute(name) ? name : join(directory, name), name);
  return { environment: process.env, open };
}

/** The file at a path, if there is one. Messages call it by `name`. */
export function fileAt(path: string, name: string = path): InputFile | undefined {
  const stats = attempt('read', path, () => fs.statSync(path, { throwIfNoEntry: false }));
  if (!stats) return undefined;
  if (!stats.isFile()) throw new ShocklineError(`cannot read ${path}: it is not a plain file.`);
  const bytes = stats.size;
  return { name, bytes, chunks: () => chunksOf(path, bytes), read: (...where) => readInto(path, ...where) };
}

/** The same for a file that will be written later, which finds out now if its folder cannot take it. */
export function fileToKeepAt(path: string): InputFile | undefined {
  prepareFolder(dirname(path));
  return fileAt(path);
}

export const requiredAt = (path: string, remedy: string): InputFile =>
  required({ open: fileAt }, path, remedy);

/** The text of a small file that may be missing or closed to us, such as one in /proc. */
export const textAt = (path: string): string | undefined => ifPossible(() => fs.readFileSync(path, 'utf8'));

function rename(from: string, to: string): void {
  for (const pause of RETRY_PAUSES_MS) {
    try {
      fs.renameSync(from, to);
      return;
    } catch (error) {
      if (!PASSING.includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
  fs.renameSync(from, to);
}

/** Renames a file or a folder within one file system. */
export const move = (from: string, to: string): void => attempt('move', from, () => rename(from, to));

/** Gives a file a second name. Where the file system cannot, it gets a copy. */
export function duplicate(from: string, to: string): void {
  remove(to);
  try {
    fs.linkSync(from, to);
  } catch {
    attempt('copy', from, () => fs.copyFileSync(from, to));
  }
}

export const remove = (path: string): void => attempt('remove', path, () => fs.rmSync(path, { force: true }));

function writePieces(descriptor: number, pieces: Pieces): void {
  for (const piece of pieces) {
    const bytes = typeof piece === 'string' ? Buffer.from(piece) : piece;
    for (let done = 0; done < bytes.length; )
      done += fs.writeSync(descriptor, bytes.subarray(done, done + LARGEST_CALL));
  }
}

/** Has a file written under another name and then renames it, so that a failure leaves the old one whole. */
export function replaceFile(path: string, write: (temporary: string) => void): void {
  const temporary = join(dirname(path), `.${basename(path)}.partial`);
  attempt('write', path, () => {
    try {
      write(temporary);
      rename(temporary, path);
    } catch (error) {
      ifPossible(() => fs.rmSync(temporary));
      throw error;
    }
  });
}

/** `durably` waits for the disk, so that not even a power cut can spoil the file. */
export function writeAtomically(path: string, pieces: Pieces, options: { durably?: boolean } = {}): void {
  replaceFile(path, (temporary) =>
    withOpen(temporary, 'w', (descriptor) => {
      writePieces(descriptor, pieces);
      if (options.durably) fs.fsyncSync(descriptor);
    }),
  );
}

/** Adds to the end of a file, and returns its new length. A failure leaves the file as it was. */
export function append(path: string, pieces: Pieces): number {
  function extend(descriptor: number): number {
    const { size } = fs.fstatSync(descriptor);
    try {
      writePieces(descriptor, pieces);
      return fs.fstatSync(descriptor).size;
    } catch (error) {
      fs.ftruncateSync(descriptor, size);
      throw error;
    }
  }
  return attempt('write', path, () => withOpen(path, 'a', extend));
}

/** Makes a folder for results, and finds out now if it cannot take them. */
export function prepareFolder(directory: string): void {
  attempt('write to', directory, () => {
    fs.mkdirSync(directory, { recursive: true });
    fs.accessSync(directory, fs.constants.W_OK);
  });
}
