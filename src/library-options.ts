/** Checks the options that programs pass to the library. */
import type {
  Callback,
  CallbackOptions,
  JobOptions,
  RunOptions,
  SimulationOptions,
  SweepOptions,
} from './api.js';
import { CaseError, nearestWord, quote, suggest } from './errors.js';
import { demand, isAbsent, isRecord } from './input/entries.js';
import { BACKEND_OPTIONS } from './studies/options.js';

const SIMULATION = [...BACKEND_OPTIONS, 'onWarning'] satisfies (keyof SimulationOptions)[];

const JOB_TYPES = {
  settings: 'object',
  out: 'string',
  format: 'string',
  centpack: 'string',
  plot: 'boolean',
  resume: 'boolean',
  checkpointEvery: 'number',
  signal: 'object',
} satisfies Partial<Record<keyof JobOptions, string>>;

const EVENTS = ['onStart', 'onReport', 'onOutput', 'onPause', 'onEnd'] satisfies (keyof Callback)[];
const INTERVALS = ['reportEvery', 'pauseEvery'] satisfies (keyof Callback)[];

const KNOWN = {
  readCase: ['onWarning'],
  createSimulation: SIMULATION,
  run: [...SIMULATION, 'callbacks', 'onReport', 'onOutput'] satisfies (keyof RunOptions)[],
  sweep: [...SIMULATION, 'callbacks', 'batchSize', 'onOutput', 'mpi'] satisfies (keyof SweepOptions)[],
  runJob: [...SIMULATION, ...Object.keys(JOB_TYPES), 'callbacks', 'mpi', 'onLine'],
};

/** Checks only the shapes, for a function that has its own list of options. */
export function checkOptionShapes(call: string, options: unknown): void {
  demand(isRecord(options), `the options of ${call}`, 'an object', options);
  for (const name of ['onWarning', 'onNote', 'onReport', 'onOutput', 'onProgress', 'onLine']) {
    const callback = (options as Record<string, unknown>)[name];
    const isUnset = isAbsent(callback) || (callback === false && name !== 'onWarning');
    demand(isUnset || typeof callback === 'function', name, 'a function', callback);
  }
}

/** A callback may have members of its own, but a misspelt name would never be called. */
function checkCallback(callback: Callback, path: string): void {
  demand(isRecord(callback), path, `an object with any of ${EVENTS.join(', ')}`, callback);
  const known: string[] = [...EVENTS, ...INTERVALS];
  for (const name of [callback, Object.getPrototypeOf(callback) ?? {}].flatMap(Object.getOwnPropertyNames)) {
    const isSuspect = /^on|every$|^(pause|report)_?ev/i.test(name) && !/event/i.test(name);
    if (!known.includes(name) && (/^on[A-Z]/.test(name) || (isSuspect && nearestWord(name, known))))
      throw new CaseError(path, `${quote(name)} would never be used. ${suggest(name, known)}`);
  }
  for (const name of EVENTS)
    demand(
      !callback[name] || typeof callback[name] === 'function',
      `${path}.${name}`,
      'a function',
      callback[name],
    );
  for (const name of INTERVALS) {
    const { [name]: steps = 1 } = callback;
    demand(Number.isSafeInteger(steps) && steps >= 1, `${path}.${name}`, 'a whole number, at least 1', steps);
  }
}

/** `lacking` names the options that this platform does not have. */
export function checkOptions(
  call: keyof typeof KNOWN,
  options: CallbackOptions,
  lacking: readonly string[] = [],
): void {
  checkOptionShapes(call, options);
  const known: readonly string[] = KNOWN[call].filter((name) => !lacking.includes(name));
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined || known.includes(name)) continue;
    throw new CaseError(call, `unknown option ${quote(name)}. ${suggest(name, known)}`);
  }
  const callbacks = options.callbacks || [];
  demand(Array.isArray(callbacks), 'callbacks', 'a list', callbacks);
  for (const [i, callback] of callbacks.entries()) checkCallback(callback, `callbacks[${i}]`);
}

export function checkJobOptions(source: unknown, options: JobOptions): void {
  checkOptions('runJob', options);
  for (const [name, type] of Object.entries(JOB_TYPES)) {
    const value = options[name as keyof JobOptions];
    const [fits, wanted] =
      type === 'object' ? [isRecord(value), 'an object'] : [typeof value === type, `a ${type}`];
    demand(value === undefined || fits, name, wanted, value);
  }
  const { signal, checkpointEvery = 0, out, settings, centpack } = options;
  demand(!signal || 'aborted' in signal, 'signal', 'the signal of an AbortController', signal);
  demand(checkpointEvery >= 0, 'checkpointEvery', 'a number of seconds, at least 0', checkpointEvery);
  if (typeof source === 'string') return;
  if (source instanceof URL)
    throw new CaseError('runJob', 'takes a path, not a URL. Pass fileURLToPath(url).');
  demand(isRecord(source) || typeof source === 'function', 'runJob', 'given a path or a case', source);
  if (out === undefined)
    throw new CaseError('out', 'is missing. A case that has no path needs a folder for its results.');
  if (settings || centpack)
    throw new CaseError(
      settings ? 'settings' : 'centpack',
      'needs the path of a module or a folder. Change the case itself.',
    );
}
