/**
 * The identity of a case: each entry of its specification under its path, such as `space.scheme`, with a checksum in place
 * of each array. Stored work holds an identity, and goes on only if the entries that matter to that work are the same.
 *
 * An entry that is unset is left out. So identities stay valid when the specification gains an entry, as long as leaving
 * it unset means what held before. Any other change of the specification needs an upgrade of the stored formats.
 */

import * as v from 'valibot';
import { mapValues, times } from '../arrays.js';
import { unlessFaulty } from '../errors.js';
import { ANY_NUMBER } from '../formats/versions.js';
import { MAX_VARIABLES, valuesIn } from '../mesh/grid-array.js';
import { digestOf } from '../node/archive.js';
import type { Setup } from '../setup/setup.js';
import type { FaceFunction, FaceValues } from '../spec/data.js';
import type { Wording } from '../spec/wording.js';
import { Checksum, checksumOf, checksumsOnGrid } from './checksum.js';

type Value = string | number | boolean | Checksum;
export type Identity = Readonly<Record<string, Value>>;

export const IDENTITY = v.record(
  v.string(),
  v.union([v.string(), v.number(), v.boolean(), v.object({ sum: ANY_NUMBER, size: ANY_NUMBER })]),
);

/** The entries that change only what a run reports and writes. */
export const REPORTING = [
  'exact',
  'measurements',
  'output',
  'integrator.monitors',
  'equations.wall.surfaceData',
  'safeguards.stopsIfUnphysical',
];

/** The entries that change only when a run pauses and ends. */
export const DURATION = [
  'steady',
  'timing.end',
  'timing.interval',
  'timing.lastStep',
  'timing.stepsPerOutput',
  'integrator.finalTime',
];

/** How a case is worded, and where it runs, is no part of its identity. */
const LEFT_OUT: Record<keyof Wording | 'hardware', undefined> = {
  source: undefined,
  model: undefined,
  paths: undefined,
  words: undefined,
  zonePaths: undefined,
  axisNames: undefined,
  hardware: undefined,
};

/** Other machines, and other splits among ranks, round numbers otherwise by less than this part. */
const ROUNDING = 1e-14;
/** A longer text is kept as its digest. */
const LONGEST_TEXT = 200;
/** A function of the time is sampled so often. */
const SAMPLES = 64;
const MOST_SHOWN = 3;

/** The entries of any plain data. */
export function entriesOf(data: unknown, path: string = '', entries: Record<string, Value> = {}): Identity {
  const list = Array.isArray(data) || ArrayBuffer.isView(data) ? (data as unknown[]) : [];
  if (data instanceof Checksum || typeof data === 'boolean') entries[path] = data;
  else if (typeof data === 'number') entries[path] = Number.isFinite(data) ? data : `${data}`;
  else if (typeof data === 'string') entries[path] = data.length > LONGEST_TEXT ? digestOf(data) : data;
  else if (list.length > 0 && list.every((item) => typeof item === 'string'))
    entriesOf(list.join(', '), path, entries);
  // A shorter list may be a state, whose variables differ too much in size for one checksum.
  else if (list.length > MAX_VARIABLES && typeof list[0] === 'number')
    entries[path] = checksumOf(list as number[]);
  else
    for (const [key, part] of Object.entries(data ?? {}))
      entriesOf(part, path ? `${path}.${key}` : key, entries);
  return entries;
}

/** A whole face at the start, and then its points in turn, at times up to `until`. */
function samplesOf(values: FaceFunction, until: number): Checksum[] {
  const start = values(0);
  const points = start.length / (values.at?.(0, 0).length ?? start.length);
  const later = times(SAMPLES, (k) => {
    // Even times might all meet a periodic function at one phase.
    const time = until * (((k + 1) * Math.SQRT2) % 1);
    const sample = unlessFaulty(() => values.at?.(time, Math.floor((k * points) / SAMPLES)) ?? values(time));
    return checksumOf(sample ?? []).sum;
  });
  return [start, later].map(checksumOf);
}

/** What varies in time is looked at up to `until`. All ranks that share the grid call this, before the run uses up the initial state. */
export function identityOf(setup: Setup, until: number = setup.timing.end): Identity {
  const { spec, grid, split, initial, exact } = setup;
  const { body, timing } = spec;
  return entriesOf({
    ...spec,
    ...LEFT_OUT,
    variables: setup.physics.variables,
    cells: grid.size,
    grid: spec.grid.map(checksumOf),
    initial: checksumsOnGrid(initial, setup),
    exact: exact && checksumsOnGrid(exact, setup),
    fields: mapValues(spec.fields, (array) => checksumsOnGrid(valuesIn(array, grid.size, split.own), setup)),
    wgsl: spec.wgsl.map(({ text }) => ({ text })),
    boundaries: spec.boundaries.map(({ varying = {}, ...boundary }) => ({
      ...boundary,
      varying: mapValues<FaceValues | undefined, unknown>(varying, (values) =>
        typeof values === 'function' ? samplesOf(values, until) : values,
      ),
    })),
    body: {
      ...body,
      // A function of the coordinates is known by what it gives inside the body.
      depths:
        body && 'shapes' in body && body.shapes.some((shape) => 'distance' in shape) && setup.body?.distances
          ? checksumOf(setup.body.distances.map((distance) => Math.min(distance, 0)))
          : undefined,
    },
    timing: { ...timing, longest: 'cfl' in timing && timing.isLimited ? timing.longest : undefined },
  });
}

/** Whether a path is one of some paths, or lies below one. */
export const isWithin = (path: string, paths: readonly string[]): boolean =>
  paths.some((other) => path === other || path.startsWith(`${other}.`));

export const withoutPaths = (identity: Identity, paths: readonly string[]): Identity =>
  Object.fromEntries(Object.entries(identity).filter(([path]) => !isWithin(path, paths)));

/** The identity of a case among several that stored work is made from. */
export const named = (name: string, identity: Identity): Identity =>
  Object.fromEntries(Object.entries(identity).map(([path, value]) => [`${name}: ${path}`, value]));

function isClose(a: Value | undefined, b: Value | undefined): boolean {
  if (typeof a === 'number' && typeof b === 'number')
    return Math.abs(a - b) <= ROUNDING * (Math.abs(a) + Math.abs(b));
  if (typeof a === 'object' && typeof b === 'object')
    return Math.max(Math.abs(a.sum - b.sum), Math.abs(a.size - b.size)) <= ROUNDING * (a.size + b.size);
  return a === b;
}

export interface Change {
  readonly path: string;
  readonly before?: Value;
  readonly now?: Value;
}

/** The entries that differ by more than rounding. */
export const changesOf = (before: Identity, now: Identity): Change[] =>
  Object.keys({ ...before, ...now })
    .filter((path) => !isClose(before[path], now[path]))
    .map((path) => ({ path, before: before[path], now: now[path] }));

/** The first few changes, for a message. */
export function listedChanges(changes: readonly Change[]): string {
  const isBrief = (value?: Value): boolean => typeof value !== 'object' && `${value}`.length <= 40;
  const phrases = changes
    .slice(0, MOST_SHOWN)
    .map(({ path, before = 'not set', now = 'not set' }) =>
      isBrief(before) && isBrief(now) ? `${path} was ${before}, and is ${now}` : `${path} differs`,
    );
  return [...phrases, ...(changes.length > MOST_SHOWN ? ['and more'] : [])].join('; ');
}
