/** A trained DMD on disk: a file for each window, so that only one need be in memory, and an index. */

import { existsSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import * as v from 'valibot';
import { times } from '../../arrays.js';
import { ifPossible, ShocklineError } from '../../errors.js';
import type { Pieces } from '../../formats/array-output.js';
import { bytesOf, npyHeader } from '../../formats/array-output.js';
import { DMD_WORDS } from '../../importers/hypar/librom.js';
import {
  type ArchiveFormat,
  type ArchiveRecord,
  archive,
  archiveHeaderOf,
  flat,
  parseArchive,
  wholeArray,
} from '../../node/archive.js';
import { fileAt, prepareFolder, requiredAt, writeAtomically } from '../../node/files.js';
import type { Setup } from '../../setup/setup.js';
import type { StoredArray } from '../../solver/checkpoint.js';
import type { JobMember } from '../job.js';
import type { Decomposition } from './dynamics.js';
import type { Window } from './fit.js';

const REMEDY = `Train it with ${DMD_WORDS.training} in ${DMD_WORDS.file}.`;
const INDEX: ArchiveFormat = {
  signature: 'Shockline DMD\n',
  version: 1,
  schema: v.object({ identity: v.string() }),
  remedy: REMEDY,
};
const WINDOW: ArchiveFormat = {
  ...INDEX,
  signature: 'Shockline DMD window\n',
  version: 2,
  /** A window of version 1 is a window without a forcing. */
  upgrade: (old: object) => old,
};

/** The names of a model's files. */
const MODEL_NAME = /^(sim\d+_)?(dmd(obj_\d+)?\.shockline|snapshot_mat_\d+\.npy)$/;

const windowNumber = (number: number): string => `${number}`.padStart(4, '0');
const nameOf = (number: number): string => `dmdobj_${windowNumber(number)}.shockline`;

export const dmdShape = ({ grid, nvars }: Setup): string =>
  `${nvars} variables on ${grid.size.join(' x ')} points`;

export interface DmdIndex {
  /** Tells the windows of one training from another's. */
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

type StoredWindow = { identity: string; head: WindowHead } & ArchiveRecord<StoredArray>;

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
  readonly directory: string;
  /** A member of an ensemble has its number before its names. */
  private readonly prefix: string;

  constructor(results: string, { dmd, number }: JobMember, count: number) {
    this.directory = resolve(results, dmd?.directory ?? '');
    this.prefix = count > 1 ? `sim${`${number}`.padStart(3, '0')}_` : '';
  }

  /** The files of all members' models. Windows without an index are no model yet. */
  get models(): string[] {
    const names =
      ifPossible(() => readdirSync(this.directory))?.filter((name) => MODEL_NAME.test(name)) ?? [];
    return names.some((name) => name.endsWith('dmd.shockline')) ? names : [];
  }

  get exist(): boolean {
    return existsSync(this.pathOf('dmd.shockline'));
  }

  writeIndex(index: DmdIndex): void {
    this.write('dmd.shockline', archive(INDEX, [{ ...index, arrays: {} }]));
  }

  readIndex(): DmdIndex {
    const remedy = existsSync(this.pathOf('dmd_header.dat'))
      ? `libROM's own files cannot be read. ${REMEDY}`
      : REMEDY;
    const file = requiredAt(this.pathOf('dmd.shockline'), remedy);
    return parseArchive<DmdIndex & ArchiveRecord<StoredArray>>(INDEX, file)[0];
  }

  /** Gives the file's path. */
  writeWindow(number: number, identity: string, window: Window): string {
    const record = { identity, head: headOf(window), arrays: { basis: vectorsOf(window).map(flat) } };
    return this.write(nameOf(number), archive(WINDOW, [record]));
  }

  /** Writes the samples of a window as the columns of a matrix, and gives the file's path. */
  writeSamples(number: number, samples: readonly Float64Array[]): string {
    const header = npyHeader([samples[0].length, samples.length], true);
    return this.write(`snapshot_mat_${windowNumber(number)}.npy`, [...header, ...samples.map(bytesOf)]);
  }

  /** The path of the first among some windows of a training that is not on the disk. */
  firstLost(count: number, identity: string): string | undefined {
    return times(count, (number) => this.pathOf(nameOf(number))).find((path) => {
      const file = fileAt(path);
      return !file || archiveHeaderOf(file).identity !== identity;
    });
  }

  readWindow(number: number, wanted: string): Window {
    const file = requiredAt(this.pathOf(nameOf(number)), REMEDY);
    const [{ identity, head, arrays }] = parseArchive<StoredWindow>(WINDOW, file);
    if (identity !== wanted)
      throw new ShocklineError(
        `${file.name}: is from another training than its index. If that training failed, the folder previous-1 beside it has the earlier model. Copy that back, or train it again.`,
      );
    return windowOf(head, arrays.basis.map(wholeArray));
  }

  private write(name: string, pieces: Pieces): string {
    prepareFolder(this.directory);
    writeAtomically(this.pathOf(name), pieces);
    return this.pathOf(name);
  }

  private pathOf(name: string): string {
    return join(this.directory, this.prefix + name);
  }
}
