/** `fromFile`: the data of a file, as a function of the coordinates. */

import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { cached } from '../arrays.js';
import { ShocklineError } from '../errors.js';
import { interpolant, isOnPoints, type Samples } from '../formats/data/interpolant.js';
import { counted, FILE_OPTIONS, type FileOptions } from '../formats/data/source.js';
import { tileAt } from '../formats/data/tiles.js';
import { withSource } from '../importers/module/file-states.js';
import type { Values } from '../importers/module/problem.js';
import { entries, FILE_PATH, parse } from '../input/entries.js';
import { MAX_DIMENSIONS } from '../mesh/grid.js';
import { readBlocking } from '../node/data/blocking.js';
import { resultsAt } from '../node/load-case.js';
import { namedFile } from '../node/named-file.js';
import type { loadSamples } from './load.js';

const KEPT_FILES = 16;
/** They take a gigabyte, and reach three times around the finest map of the oceans. */
const KEPT_TILES = 512;

const OPTIONS = entries(FILE_OPTIONS, { wanted: "given options such as { variable: 'elevation' }" });

function tileIn(path: string, options: FileOptions, tile: readonly number[]): Samples {
  const request = { ...options, ndims: tile.length, tile };
  return readBlocking<typeof loadSamples>('from-file/load', 'loadSamples', path, request);
}

/** A study calls a case's function for each sample, so the last few files stay in memory, until they change. */
const kept = new Map<string, Samples>();

function samplesAt(path: string, options: FileOptions, ndims: number): Samples {
  const { coordinates = [] } = options;
  if (ndims < 1 || ndims > MAX_DIMENSIONS)
    throw new ShocklineError(`${path}: its function takes 1 to ${MAX_DIMENSIONS} coordinates, not ${ndims}.`);
  for (const list of ['coordinates', 'domain'] as const)
    if (options[list] && options[list].length !== ndims)
      throw new ShocklineError(`${path}: is asked for ${counted(ndims)}, so "${list}" must list ${ndims}.`);
  const beside = coordinates.flatMap((x) =>
    typeof x === 'string' && x.endsWith('.npy') ? resolve(dirname(path), x) : [],
  );
  const stamps = [resolve(path), ...beside].map((file) => {
    const stats = statSync(file, { throwIfNoEntry: false });
    return [file, stats?.size, stats?.mtimeMs, stats?.ctimeMs];
  });
  const key = JSON.stringify([stamps, options, ndims]);
  const samples = kept.get(key) ?? tileIn(path, options, Array(ndims).fill(0));
  kept.delete(key);
  kept.set(key, samples);
  if (kept.size > KEPT_FILES) kept.delete(kept.keys().next().value as string);
  return samples;
}

function valuesFrom(samples: Samples): (x: readonly number[]) => Values {
  const [at, keys] = [interpolant(samples), Object.entries(samples.keys ?? {})];
  const source = { name: samples.name, medium: samples.medium, count: samples.names.length };
  if (samples.isNumber) return (x) => at(x)[0];
  if (!samples.keys) return samples.medium?.family ? (x) => withSource(at(x), source) : at;
  const hasScalars = keys.some(([key]) => !/^(density|depth|pressure|velocity|magnetic)$/.test(key));
  return (x) => {
    const [values, state]: [number[], Record<string, number | number[]>] = [at(x), {}];
    for (const [key, place] of keys)
      state[key] =
        typeof place === 'number'
          ? values[place]
          : place.map((part) => (part === undefined ? 0 : values[part]));
    return hasScalars ? withSource(state, source) : state;
  };
}

/** A large file is read tile by tile, where the function is called. */
function valuesIn(path: string, options: FileOptions, ndims: number): (x: readonly number[]) => Values {
  const first = samplesAt(path, options, ndims);
  const { whole } = first;
  if (!whole) return valuesFrom(first);
  const tiles = new Map<string, ReturnType<typeof valuesFrom>>();
  return (x) => {
    const tile = tileAt(whole, x);
    if (tiles.size > KEPT_TILES) tiles.delete(tiles.keys().next().value as string);
    return cached(tiles, tile.join(), () => valuesFrom(tileIn(path, options, tile)))(x);
  };
}

/**
 * The data of a table, a NetCDF file, a GeoTIFF, an Esri ASCII grid, a `.npy` array or an earlier run, as a function of
 * the coordinates, for `initial` or `fields`. It interpolates linearly. A relative path counts from the file that calls this.
 */
export function fromFile(
  path: string | URL,
  options: FileOptions & { readonly variable: string },
): (...x: number[]) => number;
export function fromFile<Given extends Values = number>(
  path: string | URL,
  options?: FileOptions,
): (...x: number[]) => Given;
export function fromFile(given: string | URL, options: FileOptions = {}): (...x: number[]) => Values {
  parse(FILE_PATH, given, 'fromFile');
  parse(OPTIONS, options, 'fromFile');
  if (options.domain && options.coordinates?.some((x) => typeof x !== 'string' || x.endsWith('.npy')))
    throw new ShocklineError('fromFile: give "domain" or "coordinates", not both.');
  const path = resultsAt(namedFile(given));
  // Only a call tells how many of the columns are coordinates.
  const byAxes: ReturnType<typeof valuesFrom>[] = [];
  function at(...x: number[]): Values {
    byAxes[x.length] ??= valuesIn(path, options, x.length);
    return byAxes[x.length](x);
  }
  // Data on a grid's own points stand for its cells already, and need no averaging.
  const holdsCellsOf = (grid: readonly ArrayLike<number>[]): boolean =>
    isOnPoints(samplesAt(path, options, grid.length), grid);
  return Object.assign(at, { holdsCellsOf });
}
