/** Writes a solution as NetCDF-4: an HDF5 file whose dimensions are scales. */

import { appendFileSync } from 'node:fs';
import type { Dataset, File } from 'h5wasm/node';
import { forEachIndex, product } from '../../arrays.js';
import { ShocklineError } from '../../errors.js';
import type { Provenance } from '../../formats/meaning.js';
import type { LazySolution } from '../../formats/named-arrays.js';
import { AXES, contentsOf } from '../../formats/netcdf/contents.js';
import type { Attributes } from '../../formats/netcdf/dataset.js';
import { type Box, boxOf, overlap } from '../../mesh/grid.js';
import { type GridArray, sizeOf, valuesIn } from '../../mesh/grid-array.js';
import { replaceFile } from '../files.js';
import { causeOf, hyperslabOf, loadHdf5 } from './hdf5.js';

const CHUNK_NUMBERS = 1 << 19;

function annotate(target: File | Dataset, attributes: Attributes): void {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'string')
      target.create_attribute(name, value, [], `S${Buffer.byteLength(value) || 1}`);
    else if (value) target.create_attribute(name, Float64Array.from(value));
  }
}

/** Whole rows and planes, as far as they fit. The chunks along an axis are about equal, since each is stored whole. */
function chunkOf(size: readonly number[]): number[] {
  const chunk: number[] = [];
  for (const count of size)
    chunk.push(Math.ceil(count / Math.ceil(count / Math.max(1, Math.floor(CHUNK_NUMBERS / product(chunk))))));
  return chunk;
}

/** An array at the file's one time. That dimension is unlimited, so that other tools can join files along it. */
function putArray(file: File, name: string, values: GridArray, size: readonly number[]): Dataset {
  const [chunk, shape] = [chunkOf(size), size.toReversed()];
  const dataset = file.create_dataset({
    name,
    data: new Float64Array(),
    shape: [0, ...shape],
    maxshape: [null, ...shape],
    chunks: [1, ...chunk.toReversed()],
    track_order: true,
  });
  dataset.resize([1, ...shape]);
  const counts = size.map((count, axis) => Math.ceil(count / chunk[axis]));
  forEachIndex(counts, (index) => {
    const box = overlap({ start: index.map((i, axis) => i * chunk[axis]), size: chunk }, boxOf(size)) as Box;

    dataset.write_slice([[0, 1], ...hyperslabOf(box)], valuesIn(values, size, box));
  });
  return dataset;
}

function fill(file: File, solution: LazySolution, provenance: Provenance): void {
  const { grid, time = Number.NaN, step } = solution;
  const { attributes, arrays } = contentsOf(solution, provenance);
  annotate(file, attributes);
  const dimensions = ['time', ...AXES.slice(0, grid.length).reverse()];
  for (const name of dimensions) {
    const scale =
      name === 'time'
        ? putArray(file, name, Float64Array.of(time), [])
        : file.create_dataset({ name, data: grid[AXES.indexOf(name)], track_order: true });
    scale.make_scale(name);
    if (name !== 'w') annotate(scale, { axis: name[0].toUpperCase() });
  }
  if (step !== undefined) putArray(file, 'step', Float64Array.of(step), []).attach_scale(0, '/time');
  for (const { name, text, values } of arrays) {
    const dataset = putArray(file, name, values, sizeOf(solution));
    for (const [i, dimension] of dimensions.entries()) dataset.attach_scale(i, `/${dimension}`);
    annotate(dataset, { long_name: text });
  }
}

export async function writeNetCdf(
  path: string,
  solution: LazySolution,
  provenance: Provenance,
): Promise<void> {
  const { File } = await loadHdf5();
  replaceFile(path, (temporary) => {
    try {
      const file = new File(temporary, 'w', { track_order: true, libver: 'v108' });
      try {
        fill(file, solution, provenance);
      } finally {
        file.close();
      }
    } catch (error) {
      if (error instanceof ShocklineError) throw error;
      // The library loses the cause of a failure while it closes a file, but the system refuses more bytes for the same cause.
      appendFileSync(temporary, new Uint8Array(8 * CHUNK_NUMBERS));
      const cause = causeOf(error) || 'the HDF5 library has failed, and names no cause';
      throw new ShocklineError(`cannot write ${path}: ${cause}.`, { cause: error });
    }
  });
}
