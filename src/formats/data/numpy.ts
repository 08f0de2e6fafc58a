/** Places an array of NumPy's on a grid. The file has no coordinates, and does not tell what its indices stand for. */
import { denseStrides } from '../../arrays.js';
import { quote } from '../../errors.js';
import type { NumpyFile } from '../npy-input.js';
import { counted, type Request, refusal, type Source } from './source.js';
import { centresOf, domainOf, tileOf } from './tiles.js';

/** The letter of each index. Without `order`, only the lengths of the coordinates can tell. */
function orderOf(file: string, shape: readonly number[], axes: string[], request: Request): string[] {
  const { order, coordinates, ndims } = request;
  const has = `has the shape (${shape.join(', ')})`;
  if (shape.length !== ndims && shape.length !== ndims + 1)
    throw refusal(
      file,
      `${has}, but is asked for ${counted(ndims)}. It needs an index for each, and may have one for the variable.`,
    );
  const letters = shape.length > ndims ? ['v', ...axes] : axes;
  if (order !== undefined) {
    if ([...order].sort().join() === letters.toSorted().join()) return [...order];
    throw refusal(
      file,
      `${has}, so "order" must have each of the letters ${letters.join(', ')} once, unlike ${quote(order)}.`,
    );
  }
  if (shape.length === 1) return axes;
  const found = shape.map((count) => axes.filter((_, axis) => coordinates?.[axis].length === count));
  const guess = found.map(([letter = 'v']) => letter);
  if (found.every(({ length }) => length < 2) && guess.toSorted().join() === letters.toSorted().join())
    return guess;
  const [first, second] = [letters, letters.toReversed()].map(
    (one) => `{ order: '${one.join('')}' } for a[${one.join(', ')}]`,
  );
  throw refusal(
    file,
    `${has}, and does not tell which index is which. Say so, as with ${first}, or ${second}.`,
  );
}

/** The request's coordinates are lists of numbers. */
export function numpySource(file: string, array: NumpyFile, request: Request): Source {
  const { shape } = array;
  const { coordinates, ndims } = request;
  const domain = coordinates ? [] : domainOf(file, 'has no coordinates. Give "coordinates", or', request);
  const axes = [...'xyzw'].slice(0, ndims);
  const order = orderOf(file, shape, axes, request);
  const given = axes.map((letter, axis) => {
    const count = shape[order.indexOf(letter)];
    const x = coordinates
      ? Float64Array.from(coordinates[axis] as ArrayLike<number>)
      : centresOf(domain[axis], count);
    if (x.length === count) return x;
    throw refusal(
      file,
      `has ${count} points along ${letter}, but its coordinates are ${x.length}. Is "order" right?`,
    );
  });
  const count = shape[order.indexOf('v')] ?? 1;
  const names = request.names ?? (count === 1 ? ['value'] : []);
  if (names.length !== count)
    throw refusal(
      file,
      `has ${count} variables. Give each a name, as in { names: ['density', 'u', 'pressure'] }.`,
    );
  const { box, take, ...placed } = tileOf(file, axes, given, request.tile);
  const fastestFirst = array.isFortran ? order : order.toReversed();
  const size = fastestFirst.map((letter) => box.size[axes.indexOf(letter)] ?? 1);
  const strides = axes.map((letter) => denseStrides(size)[fastestFirst.indexOf(letter)]);
  function read(name: string): Float64Array {
    const start = fastestFirst.map((letter) => box.start[axes.indexOf(letter)] ?? names.indexOf(name));
    return take(array.read({ start, size }), strides);
  }
  return { ...placed, names, read };
}
