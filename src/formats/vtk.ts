/** VTK's XML files: a rectilinear grid with its arrays appended raw, and a time series of such files. */
import { product, times } from '../arrays.js';
import { sizeOf, slabsOf } from '../case/grid-array.js';
import { bytesOf, type NamedData, type Pieces } from './array-output.js';
import { escaped } from './xml.js';

const LENGTH_BYTES = 8;
const HEAD = '<?xml version="1.0"?>\n';

export function* rectilinearGrid(data: NamedData): Pieces {
  const { nvars, values, variables } = data;
  const points = product(sizeOf(data));
  const axes = times(3, (axis) => data.grid[axis] ?? new Float64Array(1));
  let offset = 0;
  function array(name: string, length: number): string {
    const tag = `<DataArray type="Float64" Name="${escaped(name)}" format="appended" offset="${offset}"/>\n`;
    offset += LENGTH_BYTES + length * Float64Array.BYTES_PER_ELEMENT;
    return tag;
  }
  const extent = axes.map((x) => `0 ${x.length - 1}`).join(' ');
  yield `${HEAD}<VTKFile type="RectilinearGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">\n`;
  yield `<RectilinearGrid WholeExtent="${extent}">\n<Piece Extent="${extent}">\n`;
  yield `<PointData>\n${times(nvars, (v) => array(variables?.[v] ?? `u${v}`, points)).join('')}</PointData>\n`;
  yield `<Coordinates>\n${axes.map((x, axis) => array('xyz'[axis], x.length)).join('')}</Coordinates>\n`;
  yield '</Piece>\n</RectilinearGrid>\n<AppendedData encoding="raw">\n_';
  const lengthOf = (count: number): Uint8Array =>
    bytesOf(BigUint64Array.of(BigInt(count * Float64Array.BYTES_PER_ELEMENT)));
  for (let v = 0; v < nvars; v++) {
    yield lengthOf(points);
    for (const slab of slabsOf(values, sizeOf(data)))
      yield bytesOf(new Float64Array(slab.length / nvars).map((_, point) => slab[point * nvars + v]));
  }
  for (const x of axes) yield* [lengthOf(x.length), bytesOf(x)];
  yield '\n</AppendedData>\n</VTKFile>\n';
}

export function timeSeries(outputs: readonly { readonly file: string; readonly time: number }[]): Pieces {
  const sets = outputs.map(({ file, time }) => `<DataSet timestep="${time}" file="${escaped(file)}"/>\n`);
  const opening = `${HEAD}<VTKFile type="Collection" version="1.0">\n<Collection>\n`;
  return [opening, ...sets, '</Collection>\n</VTKFile>\n'];
}
