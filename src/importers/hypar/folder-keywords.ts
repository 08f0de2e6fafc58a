/** The keyword files of a folder, with the keywords that replace theirs, and where each entry of the case came from. */

import { isSame } from '../../arrays.js';
import { type Notify, nearestWord, quote, ShocklineError, unlessFaulty } from '../../errors.js';
import type { Folder } from '../../formats/input-file.js';
import {
  accept,
  type CaseShape,
  type OptionTable,
  type Resolved,
  resolveOptions,
} from '../../input/options.js';
import type { Case, PhysicsValue, TimeMethod } from '../case/case.js';
import { parseTimeMethods, petscOptions } from '../petsc/files.js';
import { petscName } from '../petsc/options.js';
import { parseKeywordFile } from './keyword-file.js';

/** Keywords that replace those of the files. One without a section, as in `physics.gamma`, is of solver.inp. */
export type Overrides = Readonly<Record<string, unknown>>;

/** HyPar's examples carry a weno.inp that sets this, whatever their scheme. */
const STOCK = 'mapped';

export class FolderKeywords {
  /** The file and line of each entry or section that has been read, by its path in lower case. */
  readonly places = new Map<string, string>();
  private readonly unused: Set<string>;

  constructor(
    readonly folder: Folder,
    readonly warn: Notify,
    private readonly overrides: Overrides = {},
  ) {
    this.unused = new Set(Object.keys(overrides));
  }

  place(path: string, file: string, line?: number): void {
    this.places.set(path.toLowerCase(), line ? `${file}:${line}` : file);
  }

  readonly locate = (path: string): string => {
    const [section] = path.toLowerCase().split('.');
    return this.places.get(path.toLowerCase()) ?? this.places.get(section) ?? `${section}.inp`;
  };

  readonly warnAt = (path: string, problem: string): void => this.warn(`${this.locate(path)}: ${problem}`);

  private overridesOf(section: string): [keyword: string, value: unknown][] {
    return Object.entries(this.overrides).flatMap(([name, value]): [string, unknown][] => {
      const [, own = 'solver', keyword = name] = /^(.*?)\.(.*)/s.exec(name) ?? [];
      if (own !== section) return [];
      this.unused.delete(name);
      return [[keyword, value]];
    });
  }

  /** The keywords of a section as they are written. */
  values(section: string, file = this.folder.open(`${section}.inp`)): Record<string, unknown> {
    const [parsed, typed] = [file && parseKeywordFile(file), this.overridesOf(section)];
    for (const [keyword, line] of parsed?.lines ?? [])
      this.place(`${section}.${keyword}`, `${section}.inp`, line);
    for (const [keyword] of typed) this.place(`${section}.${keyword}`, '--set');
    return { ...parsed?.values, ...Object.fromEntries(typed) };
  }

  /**
   * Checks a section, whose file may be missing, and fills in its defaults. As in HyPar, an unknown keyword is passed
   * over. One that was typed just now is refused, and so is a misspelling in the physics of a keyword that the file lacks.
   */
  section<Table extends OptionTable>(
    table: Table,
    name: string,
    shape?: CaseShape & { readonly match_hypar?: boolean },
    values: Record<string, unknown> = this.values(name),
  ): Resolved<Table> {
    return resolveOptions(table, name, values, shape, (path, keyword, known) => {
      const meant = nearestWord(keyword, known);
      const problem = `unknown keyword ${quote(keyword)} is not used.${meant ? ` Did you mean "${meant}"?` : ''}`;
      const isLacking = meant && !this.places.has(`physics.${meant.toLowerCase()}`);
      // A single letter is one edit away from any other.
      const isMisspelt = name === 'physics' && isLacking && keyword.length > 1;
      if ((isMisspelt && !shape?.match_hypar) || this.locate(path) === '--set')
        throw new ShocklineError(`${this.locate(path)}: ${problem}`);
      this.warnAt(path, problem);
    });
  }

  /**
   * Warns of a scheme's file that is not read, because of the `value` of a `keyword` of solver.inp. A file of defaults
   * beside a scheme that was chosen by name is a harmless leftover.
   */
  unread(table: OptionTable, name: string, keyword: string, value: string): undefined {
    const file = this.folder.open(`${name}.inp`);
    if (!file) return;
    // HyPar does not open the file, so a fault in it is none of the case.
    const values = unlessFaulty(() => resolveOptions(table, name, parseKeywordFile(file).values)) ?? {};
    const changed = Object.keys(values).filter(
      (one) => !isSame(values[one], accept(table[one], undefined, one)),
    );
    const isWritten = this.places.has(`solver.${keyword}`);
    if (isWritten && changed.every((one) => one === STOCK)) return;
    const lost =
      changed.length > 0 ? `, so ${changed.join(', ')} ${changed.length > 1 ? 'have' : 'has'} no effect` : '';
    const chosen = `${keyword} ${value}${isWritten ? '' : ', the default'}`;
    this.warn(`${file.name}: is not read with ${chosen}${lost}. Set another ${keyword}, or remove the file.`);
  }

  /** PETSc's options, if there are any, and the methods that they can name. */
  petsc(): Pick<Case, 'petsc' | 'timeMethods'> {
    const options = petscOptions(
      this.folder,
      this.overridesOf('petsc').map(([name, value]) => ({
        name: petscName(name),
        value,
        source: 'the command line',
      })),
    );
    if (options.length === 0) return {};
    this.place('petsc', options[0].source);
    for (const { name, source, line } of options) this.place(`petsc.${name}`, source, line);
    const petsc = Object.fromEntries(options.map(({ name, value }) => [name, value as PhysicsValue]));
    const file = petsc['use-petscts'] ? this.folder.open('time_method.inp') : undefined;
    if (!file) return { petsc };
    this.place('timeMethods', file.name);
    const timeMethods = parseTimeMethods(file).map(({ values, lines }, i) => {
      for (const [keyword, line] of lines) this.place(`timeMethods.${i}.${keyword}`, file.name, line);
      return values as unknown as TimeMethod;
    });
    return { petsc, timeMethods };
  }

  /** Refuses an override of a section that has not been read. */
  checkAllUsed(): void {
    for (const name of this.unused)
      throw new ShocklineError(`--set ${name}: this case reads no such file of keywords.`);
  }
}
