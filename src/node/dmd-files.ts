/** A trained DMD on disk: a file for each window, so that only one need be in memory, and an index. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import * as v from 'valibot';
import { times } from '../arrays.js';
import { ShocklineError } from '../errors.js';
import type { Window } from '../numerics/dmd.js';
import type { Decomposition } from '../numerics/dmd-dynamics.js';
import type { StoredArray } from '../solver/checkpoint.js';
import { type ArchiveFormat, archive, type Entry, flat, headerOf, parseArchive, whole } from './archive.js';
import { fileAt, prepareFolder, requiredAt, writeAtomically } from './files.js';

const REMEDY = 'Train it with "mode train" in librom.inp.';
const INDEX: ArchiveFormat = {
  signature: 'Shockline DMD\n',
  version: 1,
  schema: v.object({ identity: v.string() }),
  remedy: REMEDY,
};
/** Version 1 has no forcing. */
const WINDOW: ArchiveFormat = { ...INDEX, signature: 'Shockline DMD window\n', version: 2 };

/** The names of a model's files. */
export const MODEL_NAME = /^(sim\d+_)?(dmd(obj_\d+)?\.shockline|snapshot_mat_\d+\.npy)$/;

export interface DmdIndex {
  /** Tells the windows of one training from those of another. */
  readonly identity: string;
  /** What must be the same in a case that is predicted. */
  readonly shape: string;
  /** When each window begins, and when the last ends. */
  readonly starts: readonly number[];
  readonly end: number;
}

/** A window without its long vectors. */
export interface WindowHead extends Omit<Window, 'parts'> {
  readonly parts: readonly Omit<Decomposition, 'basis'>[];
}

type StoredWindow = { identity: string; head: WindowHead } & Entry<StoredArray>;

export const headOf = (window: Window): WindowHead => ({
  ...window,
  parts: window.parts.map(({ basis, ...rest }) => rest),
});
export const vectorsOf = ({ parts }: Window): Float64Array[] => parts.flatMap(({ basis }) => basis);

export function windowOf(head: WindowHead, vectors: readonly Float64Array[]): Window {
  const left = [...vectors];
  return {
    ...head,
    parts: head.parts.map((part) => ({ ...part, basis: left.splice(0, part.start.length) })),
  };
}

export class DmdFiles {
  /** A member of an ensemble has its number before its names. */
  constructor(
    private readonly directory: string,
    private readonly member?: number,
  ) {}

  get exist(): boolean {
    return existsSync(this.pathOf('dmd.shockline'));
  }

  /** The path of a file that will be written. */
  prepared(name: string): string {
    prepareFolder(this.directory);
    return this.pathOf(name);
  }

  writeIndex(index: DmdIndex): void {
    writeAtomically(this.prepared('dmd.shockline'), archive(INDEX, [{ ...index, arrays: {} }]));
  }

  readIndex(): DmdIndex {
    const remedy = existsSync(this.pathOf('dmd_header.dat'))
      ? `libROM's own files cannot be read. ${REMEDY}`
      : REMEDY;
    const file = requiredAt(this.pathOf('dmd.shockline'), remedy);
    return parseArchive<DmdIndex & Entry<StoredArray>>(INDEX, file)[0];
  }

  /** Gives the file's path. */
  writeWindow(number: number, identity: string, window: Window): string {
    const record = { identity, head: headOf(window), arrays: { basis: vectorsOf(window).map(flat) } };
    const path = this.prepared(nameOf(number));
    writeAtomically(path, archive(WINDOW, [record]));
    return path;
  }

  /** The path of the first among some windows of a training that is not on the disk. */
  firstLost(count: number, identity: string): string | undefined {
    return times(count, (number) => this.pathOf(nameOf(number))).find((path) => {
      const file = fileAt(path);
      return !file || headerOf(file).identity !== identity;
    });
  }

  readWindow(number: number, wanted: string): Window {
    const file = requiredAt(this.pathOf(nameOf(number)), REMEDY);
    const [{ identity, head, arrays }] = parseArchive<StoredWindow>(WINDOW, file);
    if (identity !== wanted)
      throw new ShocklineError(
        `${file.name}: is from another training than its index. If that training failed, the folder previous-1 beside it has the earlier model. Copy that back, or train it again.`,
      );
    return windowOf(head, arrays.basis.map(whole));
  }

  private pathOf(name: string): string {
    const prefix = this.member === undefined ? '' : `sim${`${this.member}`.padStart(3, '0')}_`;
    return join(this.directory, prefix + name);
  }
}

export const windowNumber = (number: number): string => `${number}`.padStart(4, '0');

const nameOf = (number: number): string => `dmdobj_${windowNumber(number)}.shockline`;
