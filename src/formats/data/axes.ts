/** Finds the coordinates among the names in a file. */
import { Fault } from '../../errors.js';
import { counted, listed, nameAmong, type Request, withoutUnit } from './source.js';

/** In the order of a case's axes. ParaView calls them `Points:0` and so on. */
const AXIS_NAMES = {
  x: /^(x|lon|long|longitude|easting|points[:_]0)$/i,
  r: /^(r|radius)$/i,
  y: /^(y|lat|latitude|northing|points[:_]1)$/i,
  z: /^(z|points[:_]2)$/i,
};

/** The letter of the axis that a name stands for, if any. */
export const letterOf = (name: string): string | undefined =>
  Object.entries(AXIS_NAMES).find(([, pattern]) => pattern.test(withoutUnit(name)))?.[0];

/** `T` is more often a temperature. */
export const isTime = (name: string): boolean => /^(t|[Tt]ime|TIME)$/.test(withoutUnit(name));

/** The names of the coordinates, one for each axis of the case. Those that do not vary are taken last. */
export function axesAmong(
  names: readonly string[],
  { ndims, coordinates }: Request,
  varies: (name: string) => boolean,
): string[] {
  if (coordinates) {
    if (coordinates.some((name) => typeof name !== 'string'))
      throw new Fault('its "coordinates" must be names in the file. Lists of numbers are for .npy arrays.');
    const chosen = coordinates.map((name) => nameAmong(name as string, names));
    if (new Set(chosen).size < ndims) throw new Fault('"coordinates" has one name twice.');
    return chosen;
  }
  const found = Object.keys(AXIS_NAMES).flatMap((letter) =>
    names.filter((name) => letterOf(name) === letter),
  );
  const moving = found.filter(varies);
  const axes = (moving.length >= ndims ? moving : found).slice(0, ndims);
  const example = `Name them, as in { coordinates: [${"'a', 'b', 'c', 'd'".slice(0, 5 * ndims - 2)}] }.`;
  const hasTwins = new Set(moving.map(letterOf)).size < moving.length;
  // A radius can only be the first axis.
  if (hasTwins || letterOf(axes[1] ?? '') === 'r')
    throw new Fault(`it is unclear which of ${listed(found)} are the coordinates. ${example}`);
  if (axes.length === ndims) return axes;
  const asked = `among ${listed(names)}, but is asked for ${counted(ndims)}. ${example}`;
  if (axes.length === 0) throw new Fault(`has no coordinates such as x ${asked}`);
  const fewer = 'If the data do not vary along an axis, call the function without that coordinate.';
  throw new Fault(`has only the coordinates ${listed(axes)} ${asked} ${fewer}`);
}
