/**
 * The data files of thermal walls and turbulent inflows. Each rank on the face has a block: its place among the
 * ranks, its size, the time of each level for a wall, and its values. The face's own axis counts the levels.
 */
import { product, sum, times } from '../arrays.js';
import type { Boundary, FaceData } from '../case/case.js';
import { withRange } from '../case/grid.js';
import { extractBox, insertBox } from '../case/partition.js';
import { ZONE_TYPES } from '../case/zone-types.js';
import type { ArrayShape } from './array-input.js';
import { bytesOf, type Pieces } from './array-output.js';
import { Bytes } from './bytes.js';
import type { InputFile } from './words.js';

const isThermal = ({ type }: Boundary): boolean => ZONE_TYPES[type].data === 'temperature';

interface Block {
  readonly place: readonly number[];
  readonly size: readonly number[];
  readonly times: Float64Array;
  readonly values: Float64Array;
}

export function parseFaceData(file: InputFile, zone: Boundary, grid: ArrayShape): FaceData {
  const { axis } = zone;
  const bytes = new Bytes(file);
  const components = isThermal(zone) ? 1 : grid.nvars;
  const misfit = (): Error =>
    bytes.error(
      `its blocks do not fit together as a face of size ${grid.size.toSpliced(axis, 1).join(' ')}. Is it for another grid or face?`,
    );
  const blocks: Block[] = [];
  do {
    const [place, size] = times(2, () => bytes.integers(grid.size.length));
    if (size.some((count, other) => count < 1 || (other !== axis && count > grid.size[other])))
      throw misfit();
    blocks.push({
      place: place.with(axis, 0),
      size,
      times: bytes.doubles(isThermal(zone) ? size[axis] : 0),
      values: bytes.doubles(product(size) * components),
    });
  } while (bytes.remaining > 0);

  const size = grid.size.with(axis, blocks[0].size[axis]);
  const widths = size.map(
    (_, other) => new Map(blocks.map((block) => [block.place[other], block.size[other]])),
  );
  const fits =
    new Set(blocks.map(({ place }) => place.join())).size === blocks.length &&
    blocks.length === product(widths.map((along) => along.size)) &&
    widths.every(
      (along, other) =>
        sum([...along.values()]) === size[other] &&
        blocks.every((block) => block.size[other] === along.get(block.place[other])),
    );
  if (!fits) throw misfit();

  const whole = new Float64Array(product(size) * components);
  for (const block of blocks) {
    const start = block.place.map((own, other) =>
      sum([...widths[other]].map(([place, width]) => (place < own ? width : 0))),
    );
    insertBox(whole, size, { start, size: block.size }, block.values);
  }
  const levels = times(size[axis], (level) =>
    extractBox(whole, size, withRange({ start: size.map(() => 0), size }, axis, level, 1)),
  );
  return isThermal(zone) ? { levels, times: [...blocks[0].times] } : { levels };
}

/** The file for one rank. */
export function faceDataFile(
  zone: Boundary,
  { levels, times = [0] }: FaceData,
  gridSize: readonly number[],
): Pieces {
  const size = gridSize.with(zone.axis, levels.length);
  const start = size.map(() => 0);
  const whole = new Float64Array(levels.length * levels[0].length);
  for (const [level, values] of levels.entries())
    insertBox(whole, size, withRange({ start, size }, zone.axis, level, 1), Float64Array.from(values));
  return [Int32Array.of(...start, ...size), Float64Array.from(isThermal(zone) ? times : []), whole].map(
    bytesOf,
  );
}
