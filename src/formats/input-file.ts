/** A file that is read, wherever it lies, and its text. */
import { ShocklineError } from '../errors.js';

export interface InputFile {
  readonly name: string;
  readonly bytes: number;
  /** Its contents from the start. A chunk is valid until the next is asked for. */
  chunks(): Iterable<Uint8Array>;
  /** Fills an array with the bytes from a position on, which must all exist. */
  read(target: Uint8Array, position: number): void;
}

/** The files of a case. */
export interface Folder {
  open(name: string): InputFile | undefined;
  /** For a folder on disk: the variables of the environment. */
  readonly environment?: Readonly<Record<string, string | undefined>>;
}

export function required(folder: Folder, name: string, remedy: string): InputFile {
  const file = folder.open(name);
  if (!file) throw new ShocklineError(`${name}: not found. ${remedy}`);
  return file;
}

const SAMPLE_BYTES = 1024;

/** The contents of a file, or their start. */
export function bytesIn(file: InputFile, most: number = Infinity): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(Math.min(most, file.bytes));
  file.read(bytes, 0);
  return bytes;
}

/** The first bytes, which tell the kind of a binary file. */
export const magicOf = (file: InputFile, length: number = 4): string =>
  String.fromCharCode(...bytesIn(file, length));

/** The encoding of a text, or nothing for a binary file. Windows begins UTF-16 with a byte order mark. */
export function encodingOf(file: InputFile): string | undefined {
  const start = magicOf(file, SAMPLE_BYTES);
  if (start.startsWith('\xff\xfe')) return 'utf-16le';
  if (start.startsWith('\xfe\xff')) return 'utf-16be';
  return [...start].some((byte) => byte < '\t') ? undefined : 'utf-8';
}

/** A file's text, piece by piece. */
export function* decoded(file: InputFile): Iterable<string> {
  const decoder = new TextDecoder(encodingOf(file));
  for (const chunk of file.chunks()) yield decoder.decode(chunk, { stream: true });
}

export function textOf(file: InputFile, ifBinary: string = 'Save it as plain text.'): Iterable<string> {
  if (!encodingOf(file)) throw new ShocklineError(`${file.name}: is a binary file, not text. ${ifBinary}`);
  return decoded(file);
}
