/** The arrays that a file of a solution holds. Each is computed a box at a time, so that no rank needs a whole array. */
import { product } from '../arrays.js';
import { Fault, quote, suggest } from '../errors.js';
import { type Box, boxOf, grown, overlap, relativeTo } from '../mesh/grid.js';
import { type GridArray, type LazyArray, type LazyData, sizeOf, valuesIn } from '../mesh/grid-array.js';
import { plainVariables } from '../physics/model.js';
import { type Described, quantitiesOf, quantityOf } from './described.js';
import type { Meaning } from './meaning.js';
import { GRADIENT_REACH, gradientMeasures } from './velocity-gradient.js';

/** A solution as it is written. */
export interface LazySolution extends LazyData, Meaning {
  readonly time?: number;
  readonly step?: number;
  readonly iblank?: GridArray;
  readonly fields?: Readonly<Record<string, GridArray>>;
}

type Outline = Pick<Described, 'grid' | 'variables' | 'medium'>;

/** The names of all that follows from the variables. */
export function derivableNames({ grid, variables, medium }: Outline): string[] {
  const empty = { grid, variables, medium, nvars: variables.length, values: new Float64Array() };
  return quantitiesOf(empty).filter((name) => !variables.includes(name));
}

/** The derived fields that some names ask for. Throws a `Fault`. */
export function acceptDerived(names: readonly string[], outline: Outline): string[] {
  const known = derivableNames(outline);
  const wanted = [...new Set(names)].filter((name) => !outline.variables.includes(name));
  const unknown = wanted.find((name) => !known.includes(name));
  if (unknown === undefined) return wanted;
  const problem = `there is no derived field ${quote(unknown)}`;
  if (known.length === 0) throw new Fault(`${problem}. Only a gas, a plasma or water has any.`);
  const where = /^(vorticity|q_criterion)/.test(unknown) ? ` in ${outline.grid.length}D` : '';
  throw new Fault(`${problem}${where}. ${suggest(unknown, known)}`);
}

/** A further array, for a file of its own. */
export const loneArray = (name: string, data: LazyData): LazySolution => ({
  ...data,
  variables: data.nvars > 1 ? plainVariables(data.nvars) : [name],
  medium: {},
});

/** One of the numbers that an array has at each point. */
export function partOf({ grid, nvars, values }: LazyData, part: number): GridArray {
  if (nvars === 1) return values;
  const size = sizeOf({ grid });
  function read(box: Box): Float64Array {
    const [all, one] = [valuesIn(values, size, box), new Float64Array(product(box.size))];
    for (let point = 0; point < one.length; point++) one[point] = all[point * nvars + part];
    return one;
  }
  return { length: product(size), read };
}

/** A derived field, with the same bits for any box. Where water is dry, it is at rest. */
export function derivedArray(solution: LazySolution, name: string): LazyArray {
  const { grid, nvars, medium, variables, iblank, fields = {} } = solution;
  const size = sizeOf(solution);
  const reach = gradientMeasures(medium, grid.length).some((one) => one.name === name) ? GRADIENT_REACH : 0;
  function read(box: Box): Float64Array {
    const wider = overlap(
      grown(box, () => reach),
      boxOf(size),
    ) as Box;
    const cut = (array: GridArray): Float64Array => valuesIn(array, size, wider);
    const part: Described = {
      grid: grid.map((x, axis) => x.subarray(wider.start[axis], wider.start[axis] + wider.size[axis])),
      nvars,
      variables,
      medium,
      values: cut(solution.values),
      iblank: iblank && cut(iblank),
      fields: name === 'surface' && fields.topography ? { topography: cut(fields.topography) } : {},
    };
    const values = quantityOf(part, name);
    if (medium.family === 'shallow-water')
      for (let point = 0; point < values.length; point++)
        if (part.values[point * nvars] === 0 && !Number.isFinite(values[point])) values[point] = 0;
    return valuesIn(values, wider.size, relativeTo(box, wider));
  }
  return { length: product(size), read };
}

/** The primitive variables that are not conserved variables too. */
export const primitiveNames = (outline: Outline): string[] =>
  derivableNames(outline).filter(
    (name) => /^(velocity_[xyz]|pressure)$/.test(name) || outline.medium.scalars?.includes(name),
  );

/** The further arrays, the body's mask, and the derived fields that were asked for. */
export function furtherArrays(solution: LazySolution): Record<string, GridArray> {
  const { variables, iblank, fields = {}, derived = [] } = solution;
  const taken = [...variables, ...derivableNames(solution)];
  const stored = Object.keys(fields).filter((name) => !taken.includes(name));
  return {
    ...Object.fromEntries(stored.map((name) => [name, fields[name]])),
    ...(iblank && { iblank }),
    ...derivedArrays(solution, derived),
  };
}

function derivedArrays(solution: LazySolution, names: readonly string[]): Record<string, GridArray> {
  return Object.fromEntries(names.map((name) => [name, derivedArray(solution, name)]));
}

/** All arrays for a format that names them: the variables in their order, the primitive variables, and the further arrays. */
export function namedArrays(solution: LazySolution): [string, GridArray][] {
  const others = { ...derivedArrays(solution, primitiveNames(solution)), ...furtherArrays(solution) };
  return [
    ...solution.variables.map((name, v): [string, GridArray] => [name, partOf(solution, v)]),
    ...Object.entries(others),
  ];
}
