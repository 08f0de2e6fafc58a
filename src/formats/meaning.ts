/** What is known of a solution besides its numbers. A run's record holds it, and so does a file that names its arrays. */
import * as v from 'valibot';
import type { BackendInfo } from '../api.js';
import type { Medium } from '../physics/fluids/fluid.js';

/** What the variables are. */
export interface Meaning {
  readonly variables: readonly string[];
  readonly medium: Medium;
  /** The derived fields that were written. */
  readonly derived?: readonly string[];
}

/** What made the results. */
export interface Provenance {
  /** The version of the program. */
  readonly shockline?: string;
  readonly backend?: Pick<BackendInfo, 'kind' | 'precision'> & { readonly device?: string };
  readonly model?: string;
  /** A module's parameters, and all that `--set` has changed. */
  readonly parameters?: Readonly<Record<string, unknown>>;
  readonly physics?: Readonly<Record<string, unknown>>;
}

export const MEANING = v.object({
  variables: v.array(v.string()),
  medium: v.looseObject({}),
  derived: v.optional(v.array(v.string()), []),
});

/** The meaning that an object from a file gives, if it is whole. */
export function meaningIn(found: unknown): Meaning | undefined {
  const { success, output } = v.safeParse(MEANING, found);
  return success ? (output as Meaning) : undefined;
}
