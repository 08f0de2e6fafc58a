/** Reads a solution back from a NetCDF file that Shockline wrote, even if another program has saved it since. */
import * as v from 'valibot';
import { MAX_DIMENSIONS } from '../../mesh/grid.js';
import { type Described, interleaved, type SolutionFile } from '../described.js';
import { MEANING, type Meaning } from '../meaning.js';
import { type Format, objectIn, readVersioned, STORED_COUNT } from '../versions.js';
import { AXES, OWN_ATTRIBUTE, VERSION } from './contents.js';
import type { Dataset } from './dataset.js';
import { instantOf, netCdfSource } from './source.js';

/** The attribute that tells the meaning of the variables. It has had only one version. */
const OWN_FORMAT: Format = {
  version: VERSION,
  schema: v.object({
    ...MEANING.entries,
    ndims: v.pipe(STORED_COUNT, v.minValue(1), v.maxValue(MAX_DIMENSIONS)),
    names: v.record(v.string(), v.string()),
  }),
  remedy: `Remove its attribute ${OWN_ATTRIBUTE} to read it as plain data.`,
};

/** `names` has the arrays whose names NetCDF does not allow. */
type Own = Meaning & { readonly ndims: number; readonly names: Readonly<Record<string, string>> };

/** Gives nothing for another file, or for a file that has lost a variable or an axis. */
export function solutionIn(dataset: Dataset, time?: number): (SolutionFile & Described) | undefined {
  const attribute = objectIn(new TextEncoder().encode(String(dataset.attributes[OWN_ATTRIBUTE])));
  if (!attribute) return undefined;
  const own = readVersioned<Own>(OWN_FORMAT, dataset.name, attribute);
  const { variables, medium, derived, ndims } = own;
  const ownName = (name: string): string => (Object.hasOwn(own.names, name) ? own.names[name] : name);
  const coordinates = AXES.slice(0, ndims);
  const onGrid = dataset.variables.filter(({ dimensions }) =>
    coordinates.every((axis) => dimensions.includes(axis)),
  );
  const hasAll = variables.every((name) => onGrid.some((one) => ownName(one.name) === name));
  if (variables.length === 0 || !hasAll) return undefined;
  const { grid, names, read } = netCdfSource(dataset, { ndims, coordinates, time });
  const arrays = new Map(names.map((name) => [ownName(name), read(name)]));
  const values = interleaved(variables.map((name) => arrays.get(name) as Float64Array));
  const { iblank, ...fields } = Object.fromEntries([...arrays].filter(([name]) => !variables.includes(name)));
  const found = instantOf(dataset, time).time;
  const data = { grid, nvars: variables.length, values, iblank, fields };
  return { ...data, variables, medium, derived, time: Number.isFinite(found) ? found : undefined };
}
