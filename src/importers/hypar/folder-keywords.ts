/** The keyword files of a folder, with the keywords that replace theirs, and where each entry of the case came from. */

import type { Notify } from '../../errors.js';
import { ShocklineError } from '../../errors.js';
import type { Folder, InputFile } from '../../formats/words.js';
import { type CaseShape, type OptionTable, type Resolved, resolveOptions } from '../../input/options.js';
import type { Case, PhysicsValue } from '../case/case.js';
import { writtenIn } from '../case/section.js';
import { parseTimeMethods, petscOptions } from '../petsc/files.js';
import { petscName } from '../petsc/options.js';
import { type KeywordFile, parseKeywordFile } from './keyword-file.js';

/** Keywords that replace those of the files. One without a section, as in `physics.gamma`, is of solver.inp. */
export type Overrides = Readonly<Record<string, unknown>>;

export class FolderKeywords {
  /** The line of each entry of the case, by its path in lower case. */
  readonly lines = new Map<string, number>();
  /** The file of an entry or a section, where that is not the section's name with `.inp`. */
  readonly fileNames = new Map<string, string>();
  /** The paths, in lower case, of the keywords that a file or an override gives. */
  readonly written = new Set<string>();
  /** Whether solver.inp has `match_hypar yes`. */
  isAsHyPar = false;
  private readonly unused: Set<string>;

  constructor(
    private readonly folder: Folder,
    private readonly warn: Notify,
    private readonly overrides: Overrides = {},
  ) {
    this.unused = new Set(Object.keys(overrides));
  }

  readonly locate = (path: string): string => {
    const [section] = path.split('.');
    const file = this.fileNames.get(path) ?? this.fileNames.get(section) ?? `${section}.inp`;
    const line = this.lines.get(path.toLowerCase());
    return line ? `${file}:${line}` : file;
  };

  readonly warnAt = (path: string, problem: string): void => this.warn(`${this.locate(path)}: ${problem}`);

  /**
   * As in HyPar, an unknown keyword is passed over. One that was typed just now is refused, and so is a slip in the
   * physics: a word near a keyword that the file lacks.
   */
  readonly onUnknown = (path: string, problem: string): void => {
    const [, meant] = /Did you mean "(.*)"/.exec(problem) ?? [];
    const isLacking = meant !== undefined && !this.written.has(`physics.${meant.toLowerCase()}`);
    const isSlip = path.startsWith('physics.') && isLacking && !this.isAsHyPar;
    if (isSlip || this.locate(path) === '--set') throw new ShocklineError(`${this.locate(path)}: ${problem}`);
    this.warnAt(path, problem);
  };

  values(section: string, file: InputFile | undefined): Record<string, unknown> {
    return this.replaced(section, file && parseKeywordFile(file));
  }

  /** PETSc's options, if there are any, and the methods that they can name. */
  petsc(): Pick<Case, 'petsc' | 'timeMethods'> {
    const typed = Object.entries(this.overrides).flatMap(([path, value]) => {
      if (!path.startsWith('petsc.')) return [];
      this.unused.delete(path);
      return { name: petscName(path.slice('petsc.'.length)), value, source: 'the command line' };
    });
    const options = petscOptions(this.folder, typed);
    if (options.length === 0) return {};
    this.fileNames.set('petsc', options[0].source);
    for (const { name, source, line = 0 } of options) {
      this.fileNames.set(`petsc.${name}`, source);
      this.lines.set(`petsc.${name}`, line);
      this.written.add(`petsc.${name}`);
    }
    const petsc = Object.fromEntries(options.map(({ name, value }) => [name, value as PhysicsValue]));
    const file = petsc['use-petscts'] ? this.folder.open('time_method.inp') : undefined;
    if (!file) return { petsc };
    this.fileNames.set('timeMethods', file.name);
    const methods = parseTimeMethods(file);
    for (const [i, { lines }] of methods.entries())
      for (const [keyword, line] of lines) this.lines.set(`timemethods.${i}.${keyword}`, line);
    return { petsc, timeMethods: methods.map(({ method }) => method) };
  }

  private replaced(
    section: string,
    parsed: { values: Record<string, unknown>; lines: KeywordFile['lines'] } | undefined,
  ): Record<string, unknown> {
    for (const [keyword, line] of parsed?.lines ?? []) this.lines.set(`${section}.${keyword}`, line);
    const replaced = Object.entries(this.overrides).flatMap(([name, value]) => {
      const path = name.includes('.') ? name : `solver.${name}`;
      if (!path.startsWith(`${section}.`)) return [];
      this.fileNames.set(path, '--set');
      this.lines.delete(path.toLowerCase());
      this.unused.delete(name);
      return [[path.slice(section.length + 1), value]];
    });
    const values = { ...parsed?.values, ...Object.fromEntries(replaced) };
    for (const path of writtenIn({ [section]: values })) this.written.add(path);
    return values;
  }

  /** A file that may be missing, which leaves its keywords at their defaults. */
  section<Table extends OptionTable>(table: Table, name: string, shape: CaseShape): Resolved<Table> {
    const file = this.folder.open(`${name}.inp`);
    if (!file && name === 'physics' && Object.keys(table).length > 0)
      this.warn('physics.inp: not found, so the model has its default values.');
    return resolveOptions(table, name, this.values(name, file), shape, this.onUnknown);
  }

  /** Refuses an override of a section that has not been read. */
  checkAllUsed(): void {
    for (const name of this.unused)
      throw new ShocklineError(`--set ${name}: this case reads no such file of keywords.`);
  }
}
