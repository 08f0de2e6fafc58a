import { distance } from 'fastest-levenshtein';

/** A failure that the user can mend. Its message says what is wrong and what to do. */
export class ShocklineError extends Error {
  override name = 'ShocklineError';
}

/** A fault in a case. `path` names the entry, such as `solver.dt` or `boundaries.2`, or of a module, `boundaries.top`. */
export class CaseError extends ShocklineError {
  constructor(
    readonly path: string,
    readonly problem: string,
    location: string = path,
  ) {
    super(`${location}: ${problem}`);
  }
}

/** What is wrong with a value, before it is known where the value stands. */
export class Fault extends Error {}

/** Runs a check, and blames the entry at `path` for its fault. */
export function blame<T>(path: string, check: () => T): T {
  try {
    return check();
  } catch (error) {
    throw error instanceof Fault ? new CaseError(path, error.message) : error;
  }
}

export type Warn = (path: string, problem: string) => void;

/** Takes a warning that needs no path. */
export type Notify = (message: string) => void;

export const refuse: Warn = (path, problem) => {
  throw new CaseError(path, problem);
};

/** Names the place of an entry of a case, such as its file and line. */
export type Locate = (path: string) => string;

/** Runs an action, at once or not, and throws another error in place of any that it throws. */
export function rethrowing<T>(replace: (error: unknown) => unknown, action: () => T): T {
  const rethrow = (error: unknown): never => {
    throw replace(error);
  };
  try {
    const result = action();
    return result instanceof Promise ? (result.catch(rethrow) as T) : result;
  } catch (error) {
    return rethrow(error);
  }
}

/** Runs an action, at once or not, and puts its place before the message of any fault of a case. */
export function locating<T>(locate: Locate, action: () => T): T {
  return rethrowing(
    (error) =>
      error instanceof CaseError ? new CaseError(error.path, error.problem, locate(error.path)) : error,
    action,
  );
}

/** Gives nothing where an action meets a failure that the user can mend. Any other error goes on. */
export function unlessFaulty<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof ShocklineError) return undefined;
    throw error;
  }
}

/** Gives nothing where an action fails in any way. It is for what can be done without. */
export function ifPossible<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** Work that saved itself and stopped, because it was asked to. `reason` is that of the abort, such as `SIGINT`. */
export class Interruption extends ShocklineError {
  constructor(
    readonly reason: string,
    reached: string,
  ) {
    super(`Stopped by ${reason} after ${reached}. To go on, run again with --resume.`);
  }
}

/** A run failed in `step`, at the grid point `index`: a value stopped being finite or positive, or the step collapsed. */
export class NonFiniteError extends ShocklineError {
  constructor(
    readonly step: number,
    readonly index: readonly number[],
    message: string,
  ) {
    super(message);
  }
}

/** Shows a user's word in a message, shortened and with control characters escaped. */
export function quote(word: unknown): string {
  const text = String(word);
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}...` : text);
}

/** The edits between two words. Letter case does not count, and two swapped neighbours are one edit. */
function editDistance(first: string, second: string): number {
  const [a, b] = [first.toLowerCase(), second.toLowerCase()];
  const at = [...a].findIndex((letter, i) => letter !== b[i]);
  const isSwap = at >= 0 && a.slice(0, at) + a[at + 1] + a[at] + a.slice(at + 2) === b;
  return isSwap ? 1 : distance(a, b);
}

/** The known word that `word` is probably a misspelling of. */
export function nearestWord(word: string, known: readonly string[]): string | undefined {
  if (known.length === 0 || word.length > 100) return undefined;
  const distances = known.map((name) => editDistance(word, name));
  const fewest = Math.min(...distances);
  const nearest = known[distances.indexOf(fewest)];
  return fewest <= Math.max(1, Math.floor(nearest.length / 3)) ? nearest : undefined;
}

/** The remedy for a word that is not among the known ones. */
export function suggest(word: string, known: readonly string[]): string {
  const nearest = nearestWord(word, known);
  return nearest ? `Did you mean "${nearest}"?` : `Choose from: ${known.join(', ')}.`;
}
