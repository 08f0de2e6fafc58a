/** Checks the arguments that programs pass to the library. */

import * as v from 'valibot';
import type { Callback, JobOptions, RunOptions, SweepOptions } from './api.js';
import { CaseError, nearestWord, quote, suggest } from './errors.js';
import {
  entries,
  isRecord,
  parse,
  type Schema,
  shaped,
  switchable,
  unchecked,
  unless,
} from './input/entries.js';
import { HANDLER, SIMULATION_OPTIONS } from './studies/options.js';

type Table<Options> = Record<keyof Options, Schema<unknown>>;

const given = (wanted: string, fits: Parameters<typeof shaped>[1]): Schema<unknown> =>
  v.optional(shaped(wanted, fits));

const { onWarning } = SIMULATION_OPTIONS;
const callbacks = switchable(shaped('a list', Array.isArray));

const OPTIONS = {
  readCase: { onWarning },
  createSimulation: SIMULATION_OPTIONS,
  run: { ...SIMULATION_OPTIONS, callbacks, onReport: HANDLER, onOutput: HANDLER } satisfies Table<RunOptions>,
  sweep: {
    ...SIMULATION_OPTIONS,
    callbacks,
    batchSize: unchecked(),
    onOutput: HANDLER,
    mpi: unchecked(),
  } satisfies Table<SweepOptions>,
  runJob: {
    ...SIMULATION_OPTIONS,
    settings: given('an object', isRecord),
    out: given('a string', v.string()),
    format: given('a string', v.string()),
    centpack: given('a string', v.string()),
    plot: given('a boolean', v.boolean()),
    resume: given('a boolean', v.boolean()),
    checkpointEvery: given('a number of seconds, at least 0', v.pipe(v.number(), v.minValue(0))),
    signal: given('the signal of an AbortController', v.object({ aborted: v.boolean() })),
    callbacks,
    mpi: unchecked(),
    onLine: HANDLER,
  } satisfies Table<JobOptions>,
};

/** For a function that has its own list of options. */
export function checkOptionShapes(call: string, options: unknown): void {
  const handlers = v.partial(v.object({ onWarning, onNote: HANDLER, onProgress: HANDLER }));
  parse(v.pipe(shaped<object>('an object', isRecord), handlers), options, `the options of ${call}`, '');
}

const STEPS = given('a whole number, at least 1', v.pipe(v.number(), v.safeInteger(), v.minValue(1)));
const CALLBACK = {
  onStart: HANDLER,
  onReport: HANDLER,
  onOutput: HANDLER,
  onPause: HANDLER,
  onEnd: HANDLER,
  reportEvery: STEPS,
  pauseEvery: STEPS,
} satisfies Table<Callback>;

/** A callback may have members of its own, but a misspelt name would never be called. */
function checkCallback(callback: Callback, path: string): void {
  const known = Object.keys(CALLBACK);
  const object = shaped<object>(`an object with any of ${known.join(', ')}`, isRecord);
  parse(v.pipe(object, v.partial(v.object(CALLBACK))), callback, path);
  for (const name of [callback, Object.getPrototypeOf(callback) ?? {}].flatMap(Object.getOwnPropertyNames)) {
    const isSuspect = /^on|every$|^(pause|report)_?ev/i.test(name) && !/event/i.test(name);
    if (!known.includes(name) && (/^on[A-Z]/.test(name) || (isSuspect && nearestWord(name, known))))
      throw new CaseError(path, `${quote(name)} would never be used. ${suggest(name, known)}`);
  }
}

/** `lacking` names the options that this platform does not have. */
export function checkOptions(
  call: keyof typeof OPTIONS,
  options: RunOptions | SweepOptions,
  lacking: readonly string[] = [],
): void {
  checkOptionShapes(call, options);
  const table = Object.entries(OPTIONS[call]).filter(([name]) => !lacking.includes(name));
  parse(entries(Object.fromEntries(table)), options, call, '');
  for (const [i, callback] of (options.callbacks || []).entries()) checkCallback(callback, `callbacks[${i}]`);
}

const SOURCE = v.pipe(
  unless((source) => source instanceof URL, 'takes a path, not a URL. Pass fileURLToPath(url).'),
  shaped('given a path or a case', (source) => isRecord(source) || typeof source === 'function'),
);

export function checkJobOptions(source: unknown, options: JobOptions): void {
  checkOptions('runJob', options);
  if (typeof source === 'string') return;
  parse(SOURCE, source, 'runJob');
  const { out, settings, centpack } = options;
  if (out === undefined)
    throw new CaseError('out', 'is missing. A case that has no path needs a folder for its results.');
  if (settings || centpack)
    throw new CaseError(
      settings ? 'settings' : 'centpack',
      'needs the path of a module or a folder. Change the case itself.',
    );
}
