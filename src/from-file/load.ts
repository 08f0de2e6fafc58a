/** Reads what `fromFile` asks for, from any kind of file. This runs in a thread of its own. */
import { existsSync, statSync } from 'node:fs';
import { basename, dirname, extname, isAbsolute, join } from 'node:path';
import { largestOf } from '../arrays.js';
import { quote } from '../errors.js';
import { esriSource, isEsriGrid } from '../formats/data/esri.js';
import type { Samples } from '../formats/data/interpolant.js';
import { withoutMarks } from '../formats/data/no-data.js';
import { numpySource } from '../formats/data/numpy.js';
import { pointsSource } from '../formats/data/points.js';
import {
  checkUnused,
  counted,
  type Request,
  refusal,
  type Source,
  timeIndex,
} from '../formats/data/source.js';
import { selectionOf } from '../formats/data/state.js';
import { upright } from '../formats/data/upright.js';
import { type Described, quantitiesOf, quantityOf } from '../formats/described.js';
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

function samplesOf(source: Source, request: Request): Samples {
  const { name, grid, whole, axes, iblank } = source;
  const selection = selectionOf(source, request);
  // The variables that a user lists are in the user's order.
  const medium = request.variable ? undefined : source.medium;
  const columns = selection.names.map(source.read);
  const samples = { ...selection, name, grid, whole, axes, iblank, medium, columns };
  // A run has no gaps, whatever its numbers.
  const missing = request.missing ?? (source.variables ? [] : undefined);
  return upright(withoutMarks(samples, missing), source.downward ?? [], request);
}

function solutionSource(name: string, data: Described, request: Request): Source {
  const { grid, variables, medium, iblank } = data;
  checkUnused(name, 'the results of a run', request, ['coordinates', 'domain', 'order', 'names']);
  if (grid.length !== request.ndims) {
    const remedy = 'Call the function with one coordinate for each axis of the run.';
    throw refusal(
      name,
      `is a run with ${counted(grid.length)}, but is asked for ${request.ndims}. ${remedy}`,
    );
  }
  const derivable = derivableNames(data);
  const read = (wanted: string): Float64Array =>
    derivable.includes(wanted)
      ? valuesIn(derivedArray(data, wanted), sizeOf(data))
      : quantityOf(data, wanted);
  return {
    name,
    grid,
    axes: AXES.slice(0, grid.length),
    names: quantitiesOf(data),
    variables,
    medium,
    iblank,
    read,
  };
}

/** Without a time, it is the last solution. */
function runSource(path: string, request: Request): Source {
  const all = solutionsAt(path, () => {});
  if (request.time === undefined) return solutionSource(path, all[all.length - 1].read(), request);
  const times = all.map(({ time }) => time ?? Number.NaN);
  if (times.some(Number.isNaN))
    throw refusal(path, 'the times of its solutions are not known. Name one file, and no time.');
  return solutionSource(path, all[timeIndex(path, times, request.time)].read(), request);
}

/** Someone may have edited the pressure, say, in a file of Shockline's, and left the energy as it was. */
function netCdfSourceOf(dataset: Dataset, request: Request): Source {
  checkUnused(dataset.name, 'NetCDF', request, ['order', 'names']);
  const solution = request.coordinates ? undefined : solutionIn(dataset, request.time);
  if (!solution) return netCdfSource(dataset, request);
  const [source, { fields = {}, iblank }] = [solutionSource(dataset.name, solution, request), solution];
  const isEdited = (name: string): boolean => {
    const [stored, derived] = [fields[name], source.read(name)];
    const slack = 1e-5 * largestOf(derived.filter(Number.isFinite));
    return derived.some((value, point) => iblank?.[point] !== 0 && Math.abs(value - stored?.[point]) > slack);
  };
  const edited = request.variable ? undefined : primitiveNames(solution).find(isEdited);
  if (edited) {
    const remedy = "Choose the variables to read, as in { variable: ['density', 'velocity_x', 'pressure'] }.";
    throw refusal(
      dataset.name,
      `its ${quote(edited)} no longer agrees with its conserved variables. ${remedy}`,
    );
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
    const file = requiredAt(
      isAbsolute(x) ? x : join(dirname(path), x),
      `Save the coordinates of ${path} beside it.`,
    );
    const { shape, values } = parseNpy(file);
    if (shape.length !== 1)
      throw refusal(file.name, `has the shape (${shape.join(', ')}), but coordinates need one index.`);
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

export async function loadSamples(path: string, request: Request): Promise<Samples> {
  const isFile = statSync(path).isFile();
  if (isFile && (extname(path) === '.nc' || isNetCdf(requiredAt(path, ''))))
    return withNetCdf(path, (dataset) => samplesOf(netCdfSourceOf(dataset, request), request));
  if (isOfRun(path, request)) return samplesOf(runSource(path, request), request);
  const file = requiredAt(path, '');
  if (/^\.np[yz]$/i.test(extname(path))) {
    checkUnused(path, 'an array of NumPy', request, ['time']);
    return samplesOf(numpySource(path, openNpy(file), withCoordinates(path, request)), request);
  }
  if (isTiff(file)) return samplesOf(await geoTiffSource(file, request), request);
  if (isEsriGrid(file)) return samplesOf(esriSource(file, request), request);
  checkUnused(path, 'a table', request, ['domain', 'order']);
  return samplesOf(pointsSource(path, parseTable(file), request), request);
}
