/** Between conserved and primitive variables, for initial states and for pictures. */
import { times } from '../../arrays.js';
import { isAbsent, isList, shown } from '../../input/entries.js';
import { Fault } from '../../input/options.js';
import type { Symmetry } from '../../mesh/symmetry.js';
import { equationOfState, fluidOf } from './equation-of-state.js';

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

/** What of a model decides the meaning of its variables. */
export interface Medium {
  readonly family?: string;
  readonly gamma?: number;
  /** The names of the passive scalars. Their amounts per volume are the last variables. */
  readonly scalars?: readonly string[];
  /** Under a symmetry, the first axis is the radius. */
  readonly symmetry?: Symmetry;
}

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

/** Gives the function that turns a state by names into a list of the conserved variables. */
export function conserving(
  { family, gamma = 0, scalars = [] }: Medium,
  ndims: number,
): (given: Primitives) => number[] {
  const fluid = fluidOf(family, ndims);
  const hasEnergy = family !== 'shallow-water';
  const inputs = new Float64Array((fluid?.nvars ?? 0) + 1).fill(gamma);
  let equation: ReturnType<typeof equationOfState> | undefined;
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
    equation ??= equationOfState(fluid);
    // This runs for every point of a grid, and a loop is the quickest copy.
    const [values, state] = [equation.conserved(inputs), new Array<number>(fluid.nvars)];
    for (let i = 0; i < state.length; i++) state[i] = values[i];
    for (const name of scalars) state.push(mass * checkedNumber(name, (given as WithScalars)[name] ?? 0));
    return state;
  };
}

/** A value at a point, from its conserved variables. */
export type Derived = (u: ArrayLike<number>) => number;

function derivedVariables(
  { family, gamma = Number.NaN, scalars = [] }: Medium,
  ndims: number,
): Record<string, Derived> {
  const fluid = fluidOf(family, ndims);
  if (!fluid) return {};
  const velocities = times(fluid.velocities, (k): [string, Derived] => [
    `velocity_${'xyz'[k]}`,
    (u) => u[1 + k] / u[0],
  ]);
  const speed: Derived = (u) => Math.hypot(...velocities.map(([, velocity]) => velocity(u)));
  const { thermodynamics } = equationOfState(fluid);
  const inputs = new Float64Array(fluid.nvars + 1).fill(gamma);
  const [pressure, soundSquared, magnetic] = times<Derived>(3, (i) => (u) => {
    for (let v = 0; v < fluid.nvars; v++) inputs[v] = u[v];
    return thermodynamics(inputs)[i];
  });
  const ofGas: Record<string, Derived> = {
    pressure,
    temperature: (u) => pressure(u) / u[0],
    mach: (u) => speed(u) / Math.sqrt(soundSquared(u)),
    entropy: (u) => Math.log(pressure(u)) - gamma * Math.log(u[0]),
  };
  return {
    ...Object.fromEntries(velocities),
    speed,
    ...Object.fromEntries(
      scalars.map((name, k): [string, Derived] => [name, (u) => u[fluid.nvars + k] / u[0]]),
    ),
    ...(family !== 'shallow-water' && ofGas),
    ...(fluid.fields > 0 && { magnetic_pressure: magnetic }),
  };
}

/** Every value that can be read at a point, by its name: the variables, and then those that follow from them. */
export function readings(variables: readonly string[], medium: Medium, ndims: number): Map<string, Derived> {
  const stored = variables.map((name, v): [string, Derived] => [name, (u) => u[v]]);
  return new Map([...stored, ...Object.entries(derivedVariables(medium, ndims))]);
}

/** One reading at each point. */
export function readAll(
  { values, nvars }: { values: Float64Array; nvars: number },
  read: Derived,
): Float64Array {
  const [all, u] = [new Float64Array(values.length / nvars), new Float64Array(nvars)];
  for (let point = 0; point < all.length; point++) {
    for (let v = 0; v < nvars; v++) u[v] = values[point * nvars + v];
    all[point] = read(u);
  }
  return all;
}
