/**
 * The data files of thermal walls and turbulent inflows. Each rank on the face has a block: its place among the
 * ranks, its size, the time of each level for a wall, and its values. The face's own axis counts the levels.
 */
import { product, sum, times } from '../../arrays.js';
import { bytesOf, type Pieces } from '../../formats/array-output.js';
import { Bytes } from '../../formats/bytes.js';
import type { ArrayShape } from '../../formats/hypar/array-input.js';
import type { InputFile } from '../../formats/input-file.js';
import { boxOf, withRange } from '../../mesh/grid.js';
import { assembled, patchOf } from '../../mesh/grid-array.js';
import type { FaceData } from '../../spec/data.js';
import type { Boundary } from '../case/boundaries.js';

const isThermal = ({ type }: Boundary): boolean => type.endsWith('wall');

type RankBlock = Record<'place' | 'size', readonly number[]> & Record<'times' | 'values', Float64Array>;

export function parseFaceData(file: InputFile, zone: Boundary, grid: ArrayShape): FaceData {
  const { axis } = zone;
  const bytes = new Bytes(file);
  const components = isThermal(zone) ? 1 : grid.nvars;
  const face = `a face of size ${grid.size.toSpliced(axis, 1).join(' ')}`;
  const misfit = (): Error =>
    bytes.error(`its blocks do not fit together as ${face}. Is it for another grid or face?`);
  const blocks: RankBlock[] = [];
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

  const placed = blocks.map((block) => {
    const start = block.place.map((own, other) =>
      sum([...widths[other]].map(([place, width]) => (place < own ? width : 0))),
    );
    return patchOf({ start, size: block.size }, block.values);
  });
  const whole = assembled(size, components, placed);
  const levels = times(size[axis], (level) => whole.read(withRange(boxOf(size), axis, level, 1)));
  return isThermal(zone) ? { levels, times: [...blocks[0].times] } : { levels };
}

/** The file for one rank. */
export function faceDataFile(
  zone: Boundary,
  { levels, times = [0] }: FaceData,
  gridSize: readonly number[],
): Pieces {
  const size = gridSize.with(zone.axis, levels.length);
  const box = boxOf(size);
  const blocks = levels.map((values, level) => patchOf(withRange(box, zone.axis, level, 1), values));
  const whole = assembled(size, (levels.length * levels[0].length) / product(size), blocks).read(box);
  const header = Int32Array.of(...box.start, ...size);
  return [header, Float64Array.from(isThermal(zone) ? times : []), whole].map(bytesOf);
}
