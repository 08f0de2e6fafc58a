/** Checks the options that programs pass to the library. An unknown one gives a warning, and is not used. */
import type { RunOptions, SimulationOptions, SweepOptions, WarningOptions } from './api.js';
import { demand, isAbsent, isRecord } from './case/entries.js';
import { warningHandler } from './driver/launch.js';
import { quote, suggest } from './errors.js';

const SIMULATION = [
  'backend',
  'precision',
  'threads',
  'adapter',
  'onWarning',
] satisfies (keyof SimulationOptions)[];

const KNOWN = {
  readCase: ['onWarning'],
  createSimulation: SIMULATION,
  run: [...SIMULATION, 'onReport', 'onOutput'] satisfies (keyof RunOptions)[],
  sweep: [...SIMULATION, 'batchSize', 'onOutput', 'mpi'] satisfies (keyof SweepOptions)[],
};

/** Checks only the shapes, for a function that has its own list of options. */
export function checkOptionShapes(call: string, options: unknown): void {
  demand(isRecord(options), `the options of ${call}`, 'an object', options);
  for (const name of ['onWarning', 'onReport', 'onOutput', 'onProgress']) {
    const callback = (options as Record<string, unknown>)[name];
    const isUnset = isAbsent(callback) || (callback === false && name !== 'onWarning');
    demand(isUnset || typeof callback === 'function', name, 'a function', callback);
  }
}

/** `lacking` names the options that this platform does not have. */
export function checkOptions(
  call: keyof typeof KNOWN,
  options: WarningOptions,
  lacking: readonly string[] = [],
): void {
  checkOptionShapes(call, options);
  const known: readonly string[] = KNOWN[call].filter((name) => !lacking.includes(name));
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined || known.includes(name)) continue;
    warningHandler(options)(`${call}: unknown option ${quote(name)} is not used. ${suggest(name, known)}`);
  }
}
