/** Places an array of NumPy's on a grid. The file has no coordinates, and does not tell what its indices stand for. */
import { Fault, quote } from '../../errors.js';
import type { NumpyFile } from '../npy-input.js';
import { counted, type DataSource, type Request } from './source.js';
import { centresOf, domainOf, tileOf } from './tiles.js';

/** The letter of each index. Without `order`, only the lengths of the coordinates can tell. */
function orderOf(shape: readonly number[], axes: string[], request: Request): string[] {
  const { order, coordinates, ndims } = request;
  const has = `has the shape (${shape.join(', ')})`;
  if (shape.length !== ndims && shape.length !== ndims + 1)
    throw new Fault(
      `${has}, but is asked for ${counted(ndims)}. It needs an index for each, and may have one for the variable.`,
    );
  const letters = shape.length > ndims ? ['v', ...axes] : axes;
  if (order !== undefined) {
    if ([...order].sort().join() === letters.toSorted().join()) return [...order];
    throw new Fault(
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
  throw new Fault(`${has}, and does not tell which index is which. Say so, as with ${first}, or ${second}.`);
}

/** The request's coordinates are lists of numbers. */
export function numpySource(array: NumpyFile, request: Request): DataSource {
  const { shape } = array;
  const { coordinates, ndims } = request;
  const domain = coordinates ? [] : domainOf('has no coordinates. Give "coordinates", or', request);
  const axes = [...'xyzw'].slice(0, ndims);
  const order = orderOf(shape, axes, request);
  const given = axes.map((letter, axis) => {
    const count = shape[order.indexOf(letter)];
    const x = coordinates
      ? Float64Array.from(coordinates[axis] as ArrayLike<number>)
      : centresOf(domain[axis], count);
    if (x.length === count) return x;
    throw new Fault(
      `has ${count} points along ${letter}, but its coordinates are ${x.length}. Is "order" right?`,
    );
  });
  const count = shape[order.indexOf('v')] ?? 1;
  const names = request.names ?? (count === 1 ? ['value'] : []);
  if (names.length !== count)
    throw new Fault(
      `has ${count} variables. Give each a name, as in { names: ['density', 'u', 'pressure'] }.`,
    );
  const tile = tileOf(axes, given, request.tile);
  const axisOf = (array.isFortran ? order : order.toReversed()).map((letter) => axes.indexOf(letter));
  return { ...tile, names, read: (name) => tile.take(array.read, axisOf, () => names.indexOf(name)) };
}
