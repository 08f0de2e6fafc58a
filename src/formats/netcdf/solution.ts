/** Reads a solution back from a NetCDF file that Shockline wrote, even if another program has saved it since. */
import { isRecord } from '../../input/entries.js';
import { MAX_DIMENSIONS } from '../../mesh/grid.js';
import { type Described, interleaved, type SolutionFile } from '../described.js';
import { meaningIn } from '../meaning.js';
import { checkVersion, objectIn } from '../versions.js';
import { AXES, OWN_ATTRIBUTE, VERSION } from './contents.js';
import type { Dataset } from './dataset.js';
import { instantOf, netCdfSource } from './source.js';

/** Gives nothing for another file, or for one that has lost a variable or an axis. */
export function solutionIn(dataset: Dataset, time?: number): (SolutionFile & Described) | undefined {
  const own = objectIn(new TextEncoder().encode(String(dataset.attributes[OWN_ATTRIBUTE]))) ?? {};
  checkVersion(dataset.name, own.version, VERSION);
  const [meaning, ndims] = [meaningIn(own), Number(own.ndims)];
  const ownName = (name: string): string =>
    isRecord(own.names) && Object.hasOwn(own.names, name) ? String(own.names[name]) : name;
  const coordinates = AXES.slice(0, ndims);
  const onGrid = dataset.variables.filter(({ dimensions }) =>
    coordinates.every((axis) => dimensions.includes(axis)),
  );
  const hasAll = meaning?.variables.every((name) => onGrid.some((one) => ownName(one.name) === name));
  if (!meaning?.variables.length || !hasAll || !(ndims >= 1 && ndims <= MAX_DIMENSIONS)) return undefined;
  const { grid, names, read } = netCdfSource(dataset, { ndims, coordinates, time });
  const arrays = new Map(names.map((name) => [ownName(name), read(name)]));
  const { variables } = meaning;
  const values = interleaved(variables.map((name) => arrays.get(name) as Float64Array));
  const { iblank, ...fields } = Object.fromEntries([...arrays].filter(([name]) => !variables.includes(name)));
  const found = instantOf(dataset, time).time;
  return {
    ...meaning,
    grid,
    nvars: variables.length,
    values,
    iblank,
    fields,
    time: Number.isFinite(found) ? found : undefined,
  };
}
