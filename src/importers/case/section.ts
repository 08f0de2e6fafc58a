/** Reads one section of keywords, and finds those that the case gives in vain. */

import { isSame } from '../../arrays.js';
import { CaseError } from '../../errors.js';
import {
  accept,
  type CaseShape,
  type OptionTable,
  type Resolved,
  refuseUnknown,
  resolveOptions,
} from '../../input/options.js';
import type { LazyCase, OPTIONAL_SECTIONS } from './case.js';

interface Excuse {
  /** Whether a folder that has the keyword still gets what its author asked for, as HyPar's own examples do. */
  readonly isLeftover?: boolean;
  /** The keyword that switches it on. A case that gives the switch, as a sweep over it does, has turned it off on purpose. */
  readonly switch?: string;
}

export const LEFTOVER: Excuse = { isLeftover: true };

export const without = (what: string): string => `without ${what}. Give that too, or leave it out.`;

/** The paths, in lower case, of the keywords that a section gives. */
export const writtenIn = (section: string, keywords: object = {}): string[] =>
  Object.entries(keywords).flatMap(([name, value]) =>
    value === undefined ? [] : `${section}.${name}`.toLowerCase(),
  );

/**
 * An importer takes a keyword from `values` only in the branch where it has a meaning. So one that is given but never
 * taken has no effect, and `unused` lists it. `ignore` tells why, where the importer knows better than "in this case".
 */
export class KeywordSection<Table extends OptionTable> {
  readonly values: Resolved<Table>;
  /** The same values, for a look that does not count as taking them. */
  readonly peek: Resolved<Table>;
  private readonly taken = new Set<string>();
  private readonly reasons = new Map<string, [why: string, excuse: Excuse]>();
  private readonly written: readonly string[];
  /** Whether a keyword that is written counts even at its default. A folder lists many so. */
  private readonly isDeliberate: boolean;

  constructor(
    private readonly table: Table,
    private readonly name: 'solver' | keyof typeof OPTIONAL_SECTIONS,
    given: LazyCase,
    private readonly shape: CaseShape,
  ) {
    const { origin, [name]: keywords } = given;
    this.peek = resolveOptions(table, name, keywords, shape, refuseUnknown);
    const isFilledIn = Object.keys(table).every((keyword) => keyword in (keywords ?? {}));
    this.written = origin?.written ?? (isFilledIn ? [] : writtenIn(name, keywords));
    this.isDeliberate = origin?.kind !== 'folder';
    this.values = new Proxy(this.peek, {
      get: (all, keyword: string) => this.taken.add(keyword) && all[keyword],
    });
  }

  private isWritten(keyword: string): boolean {
    return this.written.length > 0 && this.written.includes(`${this.name}.${keyword}`.toLowerCase());
  }

  isChanged(keyword: keyof Table & string): boolean {
    return !isSame(this.peek[keyword], accept(this.table[keyword], undefined, keyword, this.shape));
  }

  /** Takes a keyword, and gives its value unless that is the default. */
  changed<Keyword extends keyof Table & string>(keyword: Keyword): Resolved<Table>[Keyword] | undefined {
    const value = this.values[keyword];
    return this.isChanged(keyword) ? value : undefined;
  }

  /** The error for a keyword that is wrong. */
  fault(keyword: keyof Table & string, problem: string): CaseError {
    return new CaseError(`${this.name}.${keyword}`, problem);
  }

  /** `why` goes on from "has no effect", and ends with the remedy. The first reason for a keyword holds. */
  ignore(keywords: readonly (keyof Table & string)[], why: string, excuse: Excuse = {}): undefined {
    for (const keyword of keywords) if (!this.reasons.has(keyword)) this.reasons.set(keyword, [why, excuse]);
  }

  /** The path and the problem of each keyword without effect. */
  unused(): [path: string, problem: string][] {
    return Object.keys(this.table).flatMap((keyword): [string, string][] => {
      if (this.taken.has(keyword) && !this.reasons.has(keyword)) return [];
      const [why, excuse] = this.reasons.get(keyword) ?? ['in this case. Leave it out.'];
      if (excuse?.switch && this.isWritten(excuse.switch)) return [];
      const counts =
        (this.isDeliberate && this.isWritten(keyword)) || (!excuse?.isLeftover && this.isChanged(keyword));
      return counts ? [[`${this.name}.${keyword}`, `${keyword} has no effect ${why}`]] : [];
    });
  }
}
