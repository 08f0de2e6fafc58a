/** HyPar's `parallel` and `mpi-io` files: a binary block for each rank, with the ranks shared out among the files. */
import { chunks, product, sum } from '../../arrays.js';
import { ShocklineError } from '../../errors.js';
import type { Box } from '../../mesh/grid.js';
import { assembled, type LazyData, type Patch, sizeOf } from '../../mesh/grid-array.js';
import { partition } from '../../mesh/partition.js';
import { bytesOf, doubles, type Pieces } from '../array-output.js';
import type { InputFile } from '../input-file.js';
import { type ArrayShape, blockAt, numberCountOf } from './array-input.js';

/** As in HyPar, there is one file unless the ranks can be shared evenly. */
export function fileCount(iproc: readonly number[], wanted: number): number {
  return product(iproc) % wanted === 0 ? wanted : 1;
}

export const numbered = (name: string, file: number): string => `${name}.${`${file}`.padStart(4, '0')}`;

function boxesByFile(size: readonly number[], iproc: readonly number[], files: number): Box[][] {
  return chunks(partition(size, iproc), product(iproc) / files);
}

/** How many bytes one array takes in each file. */
export function blockBytes({ size, nvars }: ArrayShape, iproc: readonly number[], files: number): number[] {
  return boxesByFile(size, iproc, files).map(
    (boxes) => 8 * sum(boxes.map((box) => numberCountOf({ ...box, nvars }))),
  );
}

export function parseRankBlocks(
  files: readonly InputFile[],
  { size, nvars }: ArrayShape,
  iproc: readonly number[],
): LazyData {
  const lengths = blockBytes({ size, nvars }, iproc, files.length);
  for (const [i, { name, bytes }] of files.entries()) {
    const needed = lengths[i];
    if (bytes === needed) continue;
    const shape = `size ${size.join(' ')} with nvars ${nvars} and iproc ${iproc.join(' ')}`;
    const problem = `has ${bytes} bytes, but ${shape} needs ${needed}.`;
    throw new ShocklineError(`${name}: ${problem} Was it written for another iproc?`);
  }
  const grid = size.map((count) => new Float64Array(count));
  const blocks = boxesByFile(size, iproc, files.length).flatMap((boxes, i) => {
    let position = 0;
    return boxes.map((box): Patch => {
      const block = blockAt(files[i], position, { ...box, nvars });
      position += 8 * numberCountOf({ ...box, nvars });
      for (const [axis, x] of block.grid.entries()) grid[axis].set(x, box.start[axis]);
      return { box, read: block.values.read };
    });
  });
  return { grid, nvars, values: assembled(size, nvars, blocks) };
}

/** The contents of each file. */
export function rankBlocks(data: LazyData, iproc: readonly number[], files: number): Pieces[] {
  return boxesByFile(sizeOf(data), iproc, files).map(function* (boxes) {
    for (const box of boxes) {
      for (const [axis, x] of data.grid.entries())
        yield bytesOf(x.subarray(box.start[axis], box.start[axis] + box.size[axis]));
      yield* doubles(data.values, sizeOf(data), box);
    }
  });
}
