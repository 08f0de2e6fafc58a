/** Imports the body of a case: its facets, or the shapes whose union it is. */
import * as v from 'valibot';
import { blame, quote, suggest } from '../../errors.js';
import {
  callable,
  entries,
  INTERVAL,
  isList,
  maybe,
  type Schema,
  unchecked,
  unknownKey,
} from '../../input/entries.js';
import { accept, numberIn, POSITIVE } from '../../input/options.js';
import type { Shape } from '../../spec/data.js';
import type { Specification } from '../../spec/specification.js';
import type { LazyCase } from './case.js';

const point = (length: number, what: string): Schema<number[]> =>
  v.pipe(
    v.custom<ArrayLike<unknown>>(
      (given) => isList(given) && given.length === length,
      `${what} needs ${length} coordinates, as in [${Array(length).fill(0).join(', ')}].`,
    ),
    v.transform((given) => Array.from(given)),
    v.array(numberIn({}, what)),
  );

function ball(what: string, length: number): Schema<object> {
  const centre = maybe(point(length, 'the centre'));
  const onUnknown = (key: string): string =>
    `a ${what} has no ${quote(key)}. ${suggest(key, ['centre', 'radius'])}`;
  return v.pipe(
    entries(
      { centre, center: centre, radius: numberIn(POSITIVE, 'the radius') },
      { wanted: `given a ${what} as { centre, radius }`, onUnknown },
    ),
    v.transform(({ centre, center, radius }) => ({ centre: centre ?? center, radius })),
  );
}

const POLYGON = v.pipe(
  v.custom<unknown[]>(
    (given) => Array.isArray(given) && given.length >= 3,
    'a polygon needs three or more corners, as in [[0, 0], [1, 0], [1, 1]].',
  ),
  v.array(point(2, 'a corner')),
);

function shapeOn(ndims: number): Schema<object> {
  const box = v.pipe(v.array(INTERVAL), v.length(ndims));
  const kinds = {
    circle: v.optional(ball('circle', 2)),
    sphere: v.optional(ball('sphere', ndims)),
    box: v.optional(
      v.custom(
        (given) => v.is(box, given),
        `a box needs an increasing range for each of ${ndims} axes, as domain does.`,
      ),
    ),
    polygon: v.optional(POLYGON),
    distance: v.optional(callable('given its distance as a function of the coordinates')),
    vertices: v.optional(
      v.custom(
        () => ndims < 3,
        'on three axes, facets cannot be joined with other shapes. Give all as facets.',
      ),
    ),
  };
  const names = Object.keys(kinds);
  return v.pipe(
    entries(
      { ...kinds, normals: unchecked() },
      {
        wanted: `an object with one of ${names.join(', ')}`,
        onUnknown: (key) => unknownKey('shape', key, suggest(key, names)),
      },
    ),
    v.check(
      (shape) =>
        names.filter((name) => name in shape).length === 1 && (!shape.normals || 'vertices' in shape),
      `needs just one of ${names.join(', ')}. To join shapes, list them.`,
    ),
  );
}

/** On fewer than three axes, facets are cut like any other shape. */
export function bodyOf({ grid, body, shapes = [] }: LazyCase): Specification['body'] {
  if (body) return grid.length < 3 ? { shapes: [body] } : { facets: body };
  if (shapes.length === 0) return undefined;
  const schema = shapeOn(grid.length);
  const pathOf = (i: number): string => (shapes.length > 1 ? `body[${i}]` : 'body');
  return { shapes: shapes.map((shape, i) => blame(pathOf(i), () => accept(schema, shape, 'body') as Shape)) };
}
