/** Reads what `fromFile` asks for, from any kind of file. This runs in a thread of its own. */

import { existsSync, statSync } from 'node:fs';
import { basename, dirname, extname, isAbsolute, join } from 'node:path';
import { largestOf } from '../arrays.js';
import { Fault, quote, ShocklineError } from '../errors.js';
import { esriSource, isEsriGrid } from '../formats/data/esri.js';
import type { Samples } from '../formats/data/interpolant.js';
import { withoutMarks } from '../formats/data/no-data.js';
import { numpySource } from '../formats/data/numpy.js';
import { pointsSource } from '../formats/data/points.js';
import { checkUnused, counted, type DataSource, type Request, timeIndex } from '../formats/data/source.js';
import { selectionOf } from '../formats/data/state.js';
import { upright } from '../formats/data/upright.js';
import { type Described, quantitiesOf, quantityOf } from '../formats/described.js';
import { inFile } from '../formats/in-file.js';
import { derivableNames, derivedArray, primitiveNames } from '../formats/named-arrays.js';
import { AXES } from '../formats/netcdf/contents.js';
import type { Dataset } from '../formats/netcdf/dataset.js';
import { solutionIn } from '../formats/netcdf/solution.js';
import { netCdfSource } from '../formats/netcdf/source.js';
import { openNpy, parseNpy } from '../formats/npy-input.js';
import { parseTable } from '../formats/table.js';
import { sizeOf, valuesIn } from '../mesh/grid-array.js';
import { isNetCdf, withNetCdf } from '../node/data/netcdf-input.js';
import { requiredAt } from '../node/files.js';
import { solutionName } from '../results/names.js';
import { solutionsAt } from '../results/solutions.js';
import { geoTiffSource, isTiff } from './geotiff.js';

function samplesOf(name: string, source: DataSource, request: Request): Samples {
  const { grid, whole, axes, iblank } = source;
  const selection = selectionOf(source, request);
  // The variables that a user lists are in the user's order.
  const medium = request.variable ? undefined : source.medium;
  const columns = selection.names.map(source.read);
  const samples = { ...selection, name, grid, whole, axes, iblank, medium, columns };
  // A run has no gaps, whatever its numbers.
  const missing = request.missing ?? (source.variables ? [] : undefined);
  return upright(withoutMarks(samples, missing), source.downward ?? [], request);
}

function solutionSource(data: Described, request: Request): DataSource {
  const { grid, variables, medium, iblank } = data;
  checkUnused('the results of a run', request, ['coordinates', 'domain', 'order', 'names']);
  if (grid.length !== request.ndims) {
    const remedy = 'Call the function with one coordinate for each axis of the run.';
    throw new Fault(`is a run with ${counted(grid.length)}, but is asked for ${request.ndims}. ${remedy}`);
  }
  const derivable = derivableNames(data);
  const read = (wanted: string): Float64Array =>
    derivable.includes(wanted)
      ? valuesIn(derivedArray(data, wanted), sizeOf(data))
      : quantityOf(data, wanted);
  const axes = AXES.slice(0, grid.length);
  return { grid, axes, names: quantitiesOf(data), variables, medium, iblank, read };
}

/** Without a time, it is the last solution. */
function runSource(path: string, request: Request): DataSource {
  const all = solutionsAt(path, () => {});
  if (request.time === undefined) return solutionSource(all[all.length - 1].read(), request);
  const times = all.map(({ time }) => time ?? Number.NaN);
  if (times.some(Number.isNaN))
    throw new Fault('the times of its solutions are not known. Name one file, and no time.');
  return solutionSource(all[timeIndex(times, request.time)].read(), request);
}

/** Someone may have edited the pressure, say, in a file of Shockline's, and left the energy as it was. */
function netCdfSourceOf(dataset: Dataset, request: Request): DataSource {
  checkUnused('NetCDF', request, ['order', 'names']);
  const solution = request.coordinates ? undefined : solutionIn(dataset, request.time);
  if (!solution) return netCdfSource(dataset, request);
  const [source, { fields = {}, iblank }] = [solutionSource(solution, request), solution];
  const isEdited = (name: string): boolean => {
    const [stored, derived] = [fields[name], source.read(name)];
    const slack = 1e-5 * largestOf(derived.filter(Number.isFinite));
    return derived.some((value, point) => iblank?.[point] !== 0 && Math.abs(value - stored?.[point]) > slack);
  };
  const edited = request.variable ? undefined : primitiveNames(solution).find(isEdited);
  if (edited) {
    const remedy = "Choose the variables to read, as in { variable: ['density', 'velocity_x', 'pressure'] }.";
    throw new Fault(`its ${quote(edited)} no longer agrees with its conserved variables. ${remedy}`);
  }
  return {
    ...source,
    read: (name) => (Object.hasOwn(fields, name) ? Float64Array.from(fields[name]) : source.read(name)),
  };
}

/** Files of coordinates lie beside the array. */
function withCoordinates(path: string, request: Request): Request {
  const coordinates = request.coordinates?.map((x) => {
    if (typeof x !== 'string') return x;
    const place = isAbsolute(x) ? x : join(dirname(path), x);
    const { shape, values } = parseNpy(requiredAt(place, `Save the coordinates of ${path} beside it.`));
    if (shape.length !== 1)
      throw new ShocklineError(
        `${place}: has the shape (${shape.join(', ')}), but coordinates need one index.`,
      );
    return values;
  });
  return { ...request, coordinates };
}

/** Whether a path is that of results: a folder, or a file as a run names it. */
function isOfRun(path: string, { coordinates, domain, names }: Request): boolean {
  if (statSync(path).isDirectory() || ['.bin', '.vtr', '.pvd'].includes(extname(path))) return true;
  const name = solutionName(basename(path));
  if (!name || coordinates || domain || names) return false;
  return (
    name.ending !== '.npy' ||
    [`run${name.suffix}.json`, 'solver.inp'].some((file) => existsSync(join(dirname(path), file)))
  );
}

async function sourceAt(path: string, request: Request): Promise<DataSource> {
  if (isOfRun(path, request)) return runSource(path, request);
  const file = requiredAt(path, '');
  if (/^\.np[yz]$/i.test(extname(path))) {
    checkUnused('an array of NumPy', request, ['time']);
    return numpySource(openNpy(file), withCoordinates(path, request));
  }
  if (isTiff(file)) return geoTiffSource(file, request);
  if (isEsriGrid(file)) return esriSource(file, request);
  checkUnused('a table', request, ['domain', 'order']);
  return pointsSource(parseTable(file), request);
}

export const loadSamples = (path: string, request: Request): Promise<Samples> =>
  inFile(path, async () =>
    statSync(path).isFile() && (extname(path) === '.nc' || isNetCdf(requiredAt(path, '')))
      ? withNetCdf(path, (dataset) => samplesOf(path, netCdfSourceOf(dataset, request), request))
      : samplesOf(path, await sourceAt(path, request), request),
  );
