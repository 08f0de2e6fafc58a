/** VTK's XML files: a rectilinear grid with its arrays appended raw, and a time series of such files. */
import { product, times } from '../arrays.js';
import type { Box } from '../mesh/grid.js';
import { type GridArray, type LazyArray, sizeOf, valuesIn } from '../mesh/grid-array.js';
import { bytesOf, doubles, type Pieces } from './array-output.js';
import { interleaved } from './described.js';
import { type LazySolution, namedArrays } from './named-arrays.js';
import { escaped } from './xml.js';

export const LENGTH_BYTES = 8;
const HEAD = '<?xml version="1.0"?>\n';

/** Three numbers at each point. Parts that are not given are zero. */
function vectorOf(parts: readonly GridArray[], size: readonly number[]): LazyArray {
  const read = (box: Box): Float64Array =>
    interleaved(
      times(3, (k) => (parts[k] ? valuesIn(parts[k], size, box) : new Float64Array(product(box.size)))),
    );
  return { length: 3 * product(size), read };
}

/** A fluid's velocity and magnetic field are vectors. The variables also stay apart. */
function pointArrays(solution: LazySolution): [string, GridArray][] {
  const arrays = namedArrays(solution);
  if (!solution.medium.family) return arrays;
  const vectors = ['velocity', 'magnetic'].flatMap((root): [string, GridArray][] => {
    const parts = arrays.flatMap(([name, array]) =>
      new RegExp(`^${root}_[xyz]$`).test(name) ? [array] : [],
    );
    return parts.length > 0 ? [[root, vectorOf(parts, sizeOf(solution))]] : [];
  });
  const isApart = ([name]: [string, GridArray], i: number): boolean =>
    i < solution.nvars || !/^velocity_[xyz]$/.test(name) || Boolean(solution.derived?.includes(name));
  return [...arrays.filter(isApart), ...vectors];
}

/** The time, which ParaView reads, and the meaning of the variables. VTK spells a text as the codes of its bytes. */
function fieldData({ time, variables, medium, derived = [] }: LazySolution): string {
  const codes = new Int8Array(
    new TextEncoder().encode(`${JSON.stringify({ variables, medium, derived })}\0`),
  );
  const tag = (element: string, type: string, name: string, text: unknown): string =>
    `<${element} type="${type}" Name="${name}" NumberOfTuples="1" format="ascii">${text}</${element}>\n`;
  const timeValue = time === undefined ? '' : tag('DataArray', 'Float64', 'TimeValue', time);
  return `<FieldData>\n${timeValue}${tag('Array', 'String', 'shockline', codes.join(' '))}</FieldData>\n`;
}

export function* rectilinearGrid(solution: LazySolution): Pieces {
  const [size, arrays] = [sizeOf(solution), pointArrays(solution)];
  const axes = times(3, (axis) => solution.grid[axis] ?? new Float64Array(1));
  let offset = 0;
  function array(name: string, length: number, isVector: boolean = false): string {
    const named = `Name="${escaped(name)}"${isVector ? ' NumberOfComponents="3"' : ''}`;
    const tag = `<DataArray type="Float64" ${named} format="appended" offset="${offset}"/>\n`;
    offset += LENGTH_BYTES + length * Float64Array.BYTES_PER_ELEMENT;
    return tag;
  }
  const extent = axes.map((x) => `0 ${x.length - 1}`).join(' ');
  const tags = arrays.map(([name, { length }]) => array(name, length, length > product(size)));
  const active = arrays.some(([, { length }]) => length > product(size)) ? ' Vectors="velocity"' : '';
  yield `${HEAD}<VTKFile type="RectilinearGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">\n`;
  yield `<RectilinearGrid WholeExtent="${extent}">\n${fieldData(solution)}<Piece Extent="${extent}">\n`;
  yield `<PointData${active}>\n${tags.join('')}</PointData>\n`;
  yield `<Coordinates>\n${axes.map((x, axis) => array('xyz'[axis], x.length)).join('')}</Coordinates>\n`;
  yield '</Piece>\n</RectilinearGrid>\n<AppendedData encoding="raw">\n_';
  const lengthOf = (count: number): Uint8Array =>
    bytesOf(BigUint64Array.of(BigInt(count * Float64Array.BYTES_PER_ELEMENT)));
  for (const [, values] of arrays) {
    yield lengthOf(values.length);
    yield* doubles(values, size);
  }
  for (const x of axes) yield* [lengthOf(x.length), bytesOf(x)];
  yield '\n</AppendedData>\n</VTKFile>\n';
}

export function timeSeries(outputs: readonly { readonly file: string; readonly time: number }[]): Pieces {
  const sets = outputs.map(({ file, time }) => `<DataSet timestep="${time}" file="${escaped(file)}"/>\n`);
  const opening = `${HEAD}<VTKFile type="Collection" version="1.0">\n<Collection>\n`;
  return [opening, ...sets, '</Collection>\n</VTKFile>\n'];
}
