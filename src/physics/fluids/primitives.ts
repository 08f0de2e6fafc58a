/** From primitive variables to conserved ones, for initial states and boundaries. */

import { Fault } from '../../errors.js';
import { isAbsent, isList, shown } from '../../input/entries.js';
import { type Fluid, fluidOf, type HostFormula, hostFormula, type Medium } from './fluid.js';

export interface Primitives {
  readonly density?: number;
  readonly depth?: number;
  /** The default is rest. One number is the velocity along the first axis. */
  readonly velocity?: number | readonly number[];
  readonly pressure?: number;
  /** The magnetic field of a plasma. The default is none. */
  readonly magnetic?: readonly number[];
}

/** With the concentration of each passive scalar, under its name. The default is zero. */
export type WithScalars = Primitives & { readonly [scalar: string]: Primitives[keyof Primitives] };

/** The keys of a model's states. A model that takes only lists has none. */
export function primitivesOf({ family, scalars = [] }: Medium): string[] {
  if (family === 'mhd') return ['density', 'velocity', 'pressure', 'magnetic'];
  if (family === 'gas') return ['density', 'velocity', 'pressure', ...scalars];
  return family === 'shallow-water' ? ['depth', 'velocity', ...scalars] : [];
}

/** Whether arithmetic takes a value for the number that it stands for. */
export const isNumeric = (value: unknown): boolean =>
  value !== null && value !== '' && Number.isFinite(Number(value));

function checkedNumber(name: string, value: unknown): number {
  if (Number.isFinite(value) || isNumeric(value)) return value as number;
  throw new Fault(`${name} has ${shown(value)} where a finite number must be.`);
}

/** Fills `most` places of a list from `first` on. Parts that are not given are zero. */
function putVector(
  name: 'velocity' | 'magnetic',
  given: unknown,
  most: number,
  list: Float64Array,
  first: number,
): void {
  const parts = name === 'velocity' && typeof given === 'number' ? [given] : isAbsent(given) ? [] : given;
  if (!isList(parts)) throw new Fault(`${name} must be a list of numbers, not ${shown(given)}.`);
  if (parts.length > most)
    throw new Fault(`${name} has ${parts.length} numbers, but this model takes at most ${most}.`);
  for (let k = 0; k < most; k++) list[first + k] = k < parts.length ? checkedNumber(name, parts[k]) : 0;
}

/** It takes the density or the depth, the velocity, the magnetic field and the pressure. */
const stateFormula = (fluid: Fluid): HostFormula =>
  hostFormula(fluid, 'state_of', fluid.nvars, (tracer, [mass, ...rest]) => {
    const [velocity, field] = [rest.splice(0, fluid.velocities), rest.splice(0, fluid.fields)];
    return tracer.call('state_of', { density: mass, depth: mass, velocity, field, pressure: rest[0] });
  });

/** Gives the function that turns a state by names into a list of the conserved variables. */
export function conserving(
  { family, gamma = 0, scalars = [] }: Medium,
  ndims: number,
): (given: Primitives) => number[] {
  const fluid = fluidOf({ family }, ndims);
  const hasEnergy = family !== 'shallow-water';
  const inputs = new Float64Array((fluid?.nvars ?? 0) + 1).fill(gamma);
  let conserved: HostFormula | undefined;
  return (given) => {
    if (!fluid) {
      const problem = `takes a number or a list, not { ${Object.keys(given).join(', ')} }.`;
      throw new Fault(`${problem} Only the state of a model for a gas, a plasma or water has names.`);
    }
    const { pressure } = given;
    const mass = hasEnergy ? given.density : given.depth;
    if (mass === undefined || (hasEnergy && pressure === undefined)) {
      const keys = Object.entries(given).flatMap(([key, value]) => (value === undefined ? [] : key));
      const needed = hasEnergy ? 'density and pressure' : 'depth';
      throw new Fault(`a state needs ${needed}, but has only { ${keys.join(', ')} }.`);
    }
    inputs[0] = checkedNumber(hasEnergy ? 'density' : 'depth', mass);
    if (hasEnergy) inputs[fluid.nvars - 1] = checkedNumber('pressure', pressure);
    putVector('velocity', given.velocity, fluid.velocities, inputs, 1);
    putVector('magnetic', given.magnetic, fluid.fields, inputs, 1 + fluid.velocities);
    conserved ??= stateFormula(fluid);
    // This runs for every point of a grid, and a loop is the quickest copy.
    const [values, state] = [conserved(inputs), new Array<number>(fluid.nvars)];
    for (let i = 0; i < state.length; i++) state[i] = values[i];
    for (const name of scalars) state.push(mass * checkedNumber(name, (given as WithScalars)[name] ?? 0));
    return state;
  };
}
