/** Checking a case takes far longer than solving it on a small grid, so samples that differ only in their initial states share a setup. */
import { isSame } from '../../arrays.js';
import { unlessFaulty } from '../../errors.js';
import type { Case } from '../../importers/case/case.js';
import { type ProblemReader, readerOf } from '../../importers/module/from-problem.js';
import type { Problem } from '../../importers/module/problem.js';
import { valuesIn } from '../../mesh/grid-array.js';
import type { Derived } from '../../physics/fluids/measures.js';
import type { Setup } from '../../setup/setup.js';
import { setupFor } from '../../setup/setup-of.js';

export interface SampleCase {
  readonly case: Case;
  readonly setup: Setup;
  /** In place of the setup's initial state. */
  readonly initial?: Float64Array;
  readonly readings: ReadonlyMap<string, Derived>;
}

/** A copy, since a module may change its objects in place. Functions cannot be compared, and leave no copy. */
function snapshotOf(problem: Problem): object | undefined {
  try {
    return structuredClone({ ...problem, initial: undefined });
  } catch {
    return undefined;
  }
}

export class SharedSetup {
  private readonly snapshot?: object;
  private latest?: { readonly made: SampleCase; reader?: ProblemReader };

  /** It serves the problems that are like `first`. `check` makes the case of any problem. */
  constructor(
    first: Problem,
    private readonly check: (problem: Problem) => SampleCase,
  ) {
    this.snapshot = snapshotOf(first);
  }

  caseOf(problem: Problem): SampleCase {
    if (!isSame({ ...problem, initial: undefined }, this.snapshot)) return this.check(problem);
    const varied = this.varied(problem);
    if (varied) return varied;
    this.latest = { made: this.check(problem) };
    return this.latest.made;
  }

  /** Gives nothing for a problem that needs a setup of its own, or of which there is something to say. */
  private varied(problem: Problem): SampleCase | undefined {
    if (!this.latest) return undefined;
    this.latest.reader ??= readerOf(problem);
    const { onGrid, warnings } = this.latest.reader;
    const { made } = this.latest;
    const { setup } = made;
    // A boundary may have taken its values from the initial state.
    if (setup.zones.some(({ varying }) => varying)) return undefined;
    const initial = unlessFaulty(() => valuesIn(onGrid('initial', problem.initial), setup.grid.size));
    const own = initial && warnings.length === 0 && setupFor(setup, initial);
    return own ? { ...made, setup: own, initial } : undefined;
  }
}
