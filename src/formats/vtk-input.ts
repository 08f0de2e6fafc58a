/** Reads a solution back from a VTK file that Shockline wrote. */

import { product } from '../arrays.js';
import { ShocklineError } from '../errors.js';
import { MAX_VARIABLES } from '../mesh/grid-array.js';
import { bytesOf } from './array-output.js';
import { interleaved, lazyFields, type SolutionFile } from './described.js';
import type { InputFile } from './input-file.js';
import { bytesIn } from './input-file.js';
import { meaningIn } from './meaning.js';
import { objectIn } from './versions.js';
import { LENGTH_BYTES } from './vtk.js';

const LONGEST_HEADER = 1 << 18;
const OPENING =
  '<VTKFile type="RectilinearGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">';
const DATA = '<AppendedData encoding="raw">\n_';
const SCALAR = /<DataArray type="Float64" Name="([^"]*)" format="appended" offset="(\d+)"\/>/g;

const unescaped = (text: string): string =>
  text.replace(/&#(\d{1,3});/g, (_, code) => String.fromCharCode(Number(code)));

export function parseVtk(file: InputFile): SolutionFile {
  const start = bytesIn(file, LONGEST_HEADER);
  const length = new TextDecoder('latin1').decode(start).indexOf(DATA);
  const header = new TextDecoder().decode(start.subarray(0, Math.max(0, length)));
  const extent = /WholeExtent="0 (\d+) 0 (\d+) 0 (\d+)"/.exec(header);
  const [points = [], axes = []] = header.split('<Coordinates>').map((part) => [...part.matchAll(SCALAR)]);
  const codes = /Name="shockline"[^>]*>([^<]*)</.exec(header)?.[1].split(' ').map(Number);
  const meaning = codes && meaningIn(objectIn(Uint8Array.from(codes.slice(0, -1))));
  // The earliest files hold only the variables.
  const variables = meaning?.variables ?? points.map(([, name]) => unescaped(name));
  const nvars = variables.length;
  const fits = axes.length === 3 && nvars >= 1 && nvars <= Math.min(points.length, MAX_VARIABLES);
  if (!extent || !header.includes(OPENING) || !fits || (codes && !meaning))
    throw new ShocklineError(
      `${file.name}: is cut short, or is not a VTK file as Shockline writes it. From other programs, save CSV or NetCDF.`,
    );

  function arrayAt([, , offset]: RegExpMatchArray, count: number): Float64Array {
    const [position, stated] = [length + DATA.length + Number(offset), new BigUint64Array(1)];
    if (position + LENGTH_BYTES + 8 * count <= file.bytes) file.read(bytesOf(stated), position);
    if (Number(stated[0]) !== 8 * count)
      throw new ShocklineError(`${file.name}: has an array of the wrong length. Is it cut short?`);
    const values = new Float64Array(count);
    file.read(bytesOf(values), position + LENGTH_BYTES);
    return values;
  }
  const size = extent.slice(1).map((last) => Number(last) + 1);
  const grid = axes.map((tag, axis) => arrayAt(tag, size[axis]));
  const readers = new Map(
    points.slice(nvars).map((tag) => [unescaped(tag[1]), () => arrayAt(tag, product(size))]),
  );
  const iblank = readers.get('iblank')?.();
  readers.delete('iblank');
  const time = Number(/Name="TimeValue"[^>]*>([^<]+)</.exec(header)?.[1]);
  return {
    ...meaning,
    grid: grid.filter((_, axis) => axis === 0 || product(size.slice(axis)) > 1),
    nvars,
    values: interleaved(points.slice(0, nvars).map((tag) => arrayAt(tag, product(size)))),
    variables,
    iblank,
    fields: lazyFields(readers),
    time: Number.isFinite(time) ? time : undefined,
  };
}
