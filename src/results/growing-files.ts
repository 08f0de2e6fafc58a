/** The files that grow with a run, which are its tables and its solutions in binary blocks. They can be cut back to a step. */

import { truncateSync } from 'node:fs';
import { basename, join } from 'node:path';
import { ShocklineError } from '../errors.js';
import type { Pieces } from '../formats/array-output.js';
import type { InputFile } from '../formats/input-file.js';
import { decoded } from '../formats/input-file.js';
import { append, attempt, fileAt, requiredAt, writeAtomically } from '../node/files.js';

const PIECE_LENGTH = 1 << 16;
const REMEDY = 'Put it back, or run afresh without --resume.';

/** The lines of a table as a run writes them, even if it was saved again with other line ends or in another encoding. */
function* linesOf(file: InputFile): Iterable<string> {
  let rest = '';
  for (const piece of decoded(file)) {
    const lines = (rest + piece).split(/[\r\n]+/);
    rest = lines.pop() as string;
    for (const line of lines) if (line) yield `${line}\n`;
  }
  if (rest) yield `${rest}\n`;
}

/** It is NaN for the headings, and for a row that a killed run has only begun. */
const stepOf = (line: string): number => Number(/^\d+(?=,)/.exec(line)?.[0]);

/** The number of lines that a table had at a checkpoint, which knows its step and the table's bytes. */
function linesAtCheckpoint(file: InputFile, bytes: number, step: number): number {
  let [count, length] = [0, 0];
  for (const line of linesOf(file)) {
    if (length >= bytes ? stepOf(line) < step : stepOf(line) > step) length = Number.NaN;
    if (!(length < bytes)) break;
    length += Buffer.byteLength(line);
    count++;
  }
  if (length === bytes) return count;
  throw new ShocklineError(
    `${file.name}: has been cut short or edited since the checkpoint was taken. ${REMEDY}`,
  );
}

/** The number of lines before a step from which a run restarts. The table must have the run's headings. */
function linesBeforeRestart(file: InputFile, headings: string, step: number): number {
  let count = 0;
  for (const line of linesOf(file)) {
    if (count === 0 && line.replaceAll('"', '') !== headings.replaceAll('"', ''))
      throw new ShocklineError(
        `${file.name}: has other columns than this restart would add to it. Move it away.`,
      );
    if (count > 0 && !(stepOf(line) < step)) break;
    count++;
  }
  return count;
}

function* firstLines(file: InputFile, count: number): Pieces {
  let [piece, left] = ['', count];
  for (const line of linesOf(file)) {
    if (left-- === 0) break;
    piece += line;
    if (piece.length < PIECE_LENGTH) continue;
    yield piece;
    piece = '';
  }
  yield piece;
}

export class GrowingFiles {
  /** The bytes in each file that this run has added to. */
  lengths: Readonly<Record<string, number>> = {};

  constructor(
    private readonly directory: string,
    private readonly firstStep: number,
  ) {}

  /** Only a restart goes on in a file that it has not begun. */
  lengthOf(name: string): number {
    return this.lengths[name] ?? (this.firstStep > 0 ? (fileAt(join(this.directory, name))?.bytes ?? 0) : 0);
  }

  append(name: string, pieces: Pieces): void {
    const [path, continues] = [join(this.directory, name), this.lengthOf(name) > 0];
    if (!continues) writeAtomically(path, pieces);
    this.lengths = { ...this.lengths, [name]: append(path, continues ? pieces : []) };
  }

  /** Returns the function that adds rows to a table. A restart first drops the rows of the steps that it takes again. */
  openTable(name: string, headings: string): (rows: string) => void {
    const path = join(this.directory, name);
    const earlier = this.firstStep > 0 ? fileAt(path) : undefined;
    const kept = earlier ? linesBeforeRestart(earlier, headings, this.firstStep) : 0;
    return (rows) => {
      const isBegun = name in this.lengths;
      const file = isBegun ? fileAt(path) : earlier;
      // An editor may also have saved it again during the run.
      if (file && file.bytes !== this.lengths[name])
        writeAtomically(path, firstLines(file, isBegun ? Infinity : kept));
      this.append(name, [file?.bytes ? '' : headings, rows]);
    };
  }

  /** Goes back to the lengths at a step. It cuts no file unless all can be cut. */
  cutBack(lengths: Readonly<Record<string, number>>, step: number): void {
    const cuts = Object.entries(lengths).map(([name, length]) => {
      const file = requiredAt(join(this.directory, basename(name)), REMEDY);
      if (name.endsWith('.csv')) {
        const count = linesAtCheckpoint(file, length, step);
        return () => writeAtomically(file.name, firstLines(file, count));
      }
      if (file.bytes >= length)
        return () => attempt('write', file.name, () => truncateSync(file.name, length));
      throw new ShocklineError(`${file.name}: is shorter than when the checkpoint was taken. ${REMEDY}`);
    });
    for (const cut of cuts) cut();
    this.lengths = lengths;
  }
}
