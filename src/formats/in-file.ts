/** Readers say what is wrong, and the name of the file is added once, around them. */
import { Fault, rethrowing, ShocklineError } from '../errors.js';

export class LineFault extends Fault {
  constructor(
    readonly line: number,
    problem: string,
  ) {
    super(problem);
  }
}

/** Runs a reader, at once or not, and puts the name of its file before the message of any `Fault`. */
export function inFile<T>(name: string, read: () => T): T {
  return rethrowing((error) => {
    const place = error instanceof LineFault ? `${name}:${error.line}` : name;
    return error instanceof Fault ? new ShocklineError(`${place}: ${error.message}`) : error;
  }, read);
}
