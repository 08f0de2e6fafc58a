/** HyPar's `parallel` and `mpi-io` files: a binary block for each rank, with the ranks shared out among the files. */
import { chunks, product, sum } from '../arrays.js';
import type { GridData } from '../case/case.js';
import type { Box } from '../case/grid.js';
import { extractBox, insertBox, partition } from '../case/partition.js';
import { type ArrayShape, numbersIn, readBlock } from './array-input.js';
import { binaryBlock, type Pieces } from './array-output.js';
import { Bytes } from './bytes.js';
import type { InputFile } from './words.js';

/** As in HyPar, there is one file unless the ranks can be shared evenly. */
export function fileCount(iproc: readonly number[], wanted: number): number {
  return product(iproc) % wanted === 0 ? wanted : 1;
}

export const numbered = (name: string, file: number): string => `${name}.${`${file}`.padStart(4, '0')}`;

function boxesByFile(size: readonly number[], iproc: readonly number[], files: number): Box[][] {
  return chunks(partition(size, iproc), product(iproc) / files);
}

export function parseRankBlocks(
  files: readonly InputFile[],
  { size, nvars }: ArrayShape,
  iproc: readonly number[],
): GridData {
  const readers = boxesByFile(size, iproc, files.length).map((boxes, i) => {
    const bytes = new Bytes(files[i]);
    const needed = 8 * sum(boxes.map((box) => numbersIn({ ...box, nvars })));
    if (bytes.remaining === needed) return { boxes, bytes };
    const shape = `size ${size.join(' ')} with nvars ${nvars} and iproc ${iproc.join(' ')}`;
    throw bytes.error(
      `has ${bytes.remaining} bytes, but ${shape} needs ${needed}. Was it written for another iproc?`,
    );
  });
  const whole = {
    grid: size.map((count) => new Float64Array(count)),
    nvars,
    values: new Float64Array(product(size) * nvars),
  };
  for (const { boxes, bytes } of readers) {
    for (const box of boxes) {
      const { grid, values } = readBlock(bytes, { ...box, nvars });
      for (const [axis, x] of grid.entries()) whole.grid[axis].set(x, box.start[axis]);
      insertBox(whole.values, size, box, values);
    }
  }
  return whole;
}

/** The contents of each file. */
export function rankBlocks(
  { grid, nvars, values }: GridData,
  iproc: readonly number[],
  files: number,
): Pieces[] {
  const size = grid.map((x) => x.length);
  return boxesByFile(size, iproc, files).map(function* (boxes) {
    for (const box of boxes) {
      const own = grid.map((x, axis) => x.subarray(box.start[axis], box.start[axis] + box.size[axis]));
      yield* binaryBlock({ grid: own, nvars, values: extractBox(values, size, box) });
    }
  });
}
