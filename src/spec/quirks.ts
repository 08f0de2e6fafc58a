/** Which of HyPar's quirks a case keeps. Those that give a wrong solution, its faults, need `match_hypar yes`. */
import type { SolverSettings } from '../importers/case/keywords.js';
import type { Warn } from '../input/options.js';
import { MODELS } from '../physics/index.js';
import type { Model, ModelContext } from '../physics/model.js';

export class Quirks {
  readonly matchHyPar: boolean;
  readonly keepsFaults: boolean;
  /** The faults that the case has met, each with the entry that it hangs on. */
  private readonly met = new Map<string, string>();

  constructor({ match_hypar, model }: SolverSettings) {
    this.matchHyPar = match_hypar ?? !(MODELS[model] as Model).notInHyPar;
    this.keepsFaults = match_hypar === true;
  }

  readonly keepsQuirk: ModelContext['keepsQuirk'] = (path, fault) => {
    this.met.set(fault.replace(/\.$/, ''), path);
    return this.keepsFaults;
  };

  /** Says in one line where the numbers will differ from HyPar's, unless the case has made its choice. */
  report(warn: Warn): void {
    const [path] = this.met.values();
    if (!path || !this.matchHyPar || this.keepsFaults) return;
    const faults = [...this.met.keys()].join('; ');
    warn(
      path,
      `corrected, unlike in HyPar: ${faults}. "match_hypar yes" in solver.inp gives HyPar's numbers.`,
    );
  }
}
