/** What the NetCDF file of a solution holds, and under which names. */
import type { GridArray } from '../../mesh/grid-array.js';
import type { Provenance } from '../meaning.js';
import { type LazySolution, namedArrays } from '../named-arrays.js';
import type { Attributes } from './dataset.js';

export const AXES = [...'xyzw'];
export const VERSION = 1;
/** The attribute with the meaning of the variables, in JSON. */
export const OWN_ATTRIBUTE = 'shockline';

export interface Contents {
  readonly attributes: Attributes;
  /** `name` is what NetCDF allows of `text`. */
  readonly arrays: readonly { name: string; text: string; values: GridArray }[];
}

/** Gives each text a name that NetCDF allows, and that no other has. */
function namer(reserved: readonly string[]): (text: string) => string {
  const taken = new Set(reserved);
  return (text) => {
    let name =
      text
        .normalize()
        .replace(/[^\p{L}\p{N}_.+@-]|^[.+@-]/gu, '_')
        .slice(0, 60) || '_';
    while (taken.has(name)) name += '_';
    taken.add(name);
    return name;
  };
}

function attributeOf(value: unknown): Attributes[string] {
  const list = [value].flat();
  if (list.length > 0 && list.every((item) => typeof item === 'number')) return list;
  return typeof value === 'string' ? value : JSON.stringify(value);
}

export function contentsOf(solution: LazySolution, provenance: Provenance): Contents {
  const { grid, variables, medium, derived = [] } = solution;
  const { shockline, backend, model, parameters, physics } = provenance;
  const [arrayName, attributeName] = [namer([...AXES.slice(0, grid.length), 'time', 'step']), namer([])];
  const prefixed = (prefix: string, values: Provenance['parameters']): Attributes =>
    Object.fromEntries(
      Object.entries(values ?? {}).map(([name, value]) => [attributeName(prefix + name), attributeOf(value)]),
    );
  const arrays = namedArrays(solution).map(([text, values]) => ({ name: arrayName(text), text, values }));
  const names = Object.fromEntries(arrays.flatMap(({ name, text }) => (name === text ? [] : [[name, text]])));
  const own = { version: VERSION, ndims: grid.length, variables, medium, derived, names };
  const attributes = {
    source: `Shockline ${shockline ?? ''}`.trim(),
    model,
    backend: backend?.kind,
    device: backend?.device,
    precision: backend?.precision,
    ...prefixed('parameter_', parameters),
    ...prefixed('physics_', physics),
    [OWN_ATTRIBUTE]: JSON.stringify(own),
  };
  return { attributes, arrays };
}
