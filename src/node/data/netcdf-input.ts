/** Opens a NetCDF file of any version. */

import type { File, Dataset as HdfArray } from 'h5wasm/node';
import { Fault, ShocklineError } from '../../errors.js';
import type { SolutionFile } from '../../formats/described.js';
import { inFile } from '../../formats/in-file.js';
import type { InputFile } from '../../formats/input-file.js';
import { magicOf } from '../../formats/input-file.js';
import { parseClassic } from '../../formats/netcdf/classic.js';
import type { Attributes, Dataset, Variable } from '../../formats/netcdf/dataset.js';
import { solutionIn } from '../../formats/netcdf/solution.js';
import { requiredAt } from '../files.js';
import { causeOf, hyperslabOf, loadHdf5 } from './hdf5.js';

const [INTEGER, FLOAT, TEXT] = [0, 1, 3];
/** How NetCDF marks a dimension that has no variable. */
const BARE_DIMENSION = 'This is a netCDF dimension but not a netCDF variable';

const isClassic = (file: InputFile): boolean => ['CDF\x01', 'CDF\x02', 'CDF\x05'].includes(magicOf(file));
export const isNetCdf = (file: InputFile): boolean => isClassic(file) || magicOf(file) === '\x89HDF';

function numbersOf(stored: unknown): Float64Array {
  if (!ArrayBuffer.isView(stored)) return Float64Array.of(Number(stored));
  return stored instanceof Float64Array ? stored : Float64Array.from(stored as Int32Array, Number);
}

function attributesOf({ attrs }: File | HdfArray): Attributes {
  return Object.fromEntries(
    Object.entries(attrs).flatMap(([name, attribute]): [string, Attributes[string]][] => {
      const { metadata } = attribute;
      if (!metadata.shape || ![INTEGER, FLOAT, TEXT].includes(metadata.type)) return [];
      const { value } = attribute;
      return [[name, metadata.type === TEXT ? String(value) : [...numbersOf(value)]]];
    }),
  );
}

function variablesOf(name: string, array: HdfArray): Variable[] {
  const { shape, type, size, signed } = array.metadata;
  if (!shape || ![INTEGER, FLOAT].includes(type)) return [];
  const attributes = attributesOf(array);
  if (String(attributes.NAME).startsWith(BARE_DIMENSION)) return [];
  const isScale = attributes.CLASS === 'DIMENSION_SCALE';
  const dimensions = shape.map((count, i) =>
    isScale && i === 0
      ? name
      : (array.get_attached_scales(i)[0]?.split('/').at(-1) ?? `unnamed ${i} of ${count}`),
  );
  const read: Variable['read'] = (box) =>
    numbersOf(shape.length > 0 ? array.slice(hyperslabOf(box)) : array.value);
  const kind = `${type === FLOAT ? 'f' : signed ? 'i' : 'u'}${size}`;
  const { attrs } = array;
  const realAttributes = Object.keys(attributes).filter((key) => attrs[key].metadata.type === FLOAT);
  dimensions.reverse();
  return [{ name, dimensions, size: shape.toReversed(), type: kind, attributes, realAttributes, read }];
}

/** The variables can be read only until `use` returns. Throws a `Fault`. */
export async function withNetCdf<T>(path: string, use: (dataset: Dataset) => T): Promise<T> {
  const input = requiredAt(path, '');
  if (isClassic(input)) return use(parseClassic(input));
  if (!isNetCdf(input)) throw new Fault('is not a NetCDF file.');
  const hdf5 = await loadHdf5();
  let file: File | undefined;
  try {
    file = new hdf5.File(path, 'r');
    const items = file.keys().map((name) => [name, file?.get(name)] as const);
    const variables = items.flatMap(([name, item]) =>
      item instanceof hdf5.Dataset ? variablesOf(name, item) : [],
    );
    return use({ name: path, attributes: attributesOf(file), variables });
  } catch (error) {
    if (error instanceof Fault || error instanceof ShocklineError) throw error;
    const remedy = 'Is it damaged, cut short, or compressed by something other than zlib?';
    throw new ShocklineError(`cannot read ${path} as NetCDF-4: ${causeOf(error)}. ${remedy}`);
  } finally {
    file?.close();
  }
}

export async function readSolution(path: string): Promise<SolutionFile> {
  const solution = await inFile(path, () => withNetCdf(path, solutionIn));
  if (solution) return solution;
  throw new ShocklineError(
    `${path}: does not hold a whole solution as Shockline writes it. To use its data in a case, call fromFile.`,
  );
}
