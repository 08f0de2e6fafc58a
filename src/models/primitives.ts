/** Between conserved variables and those that people think in, for initial states and for pictures. */
import { dot, times } from '../arrays.js';
import { Fault } from '../case/options.js';

export interface Primitives {
  readonly density?: number;
  readonly depth?: number;
  /** The default is rest. One number is the velocity along the first axis. */
  readonly velocity?: number | readonly number[];
  readonly pressure?: number;
  /** The magnetic field of a plasma. The default is none. */
  readonly magnetic?: readonly number[];
}

/** What of a model decides the meaning of its variables. */
export interface Medium {
  readonly family?: string;
  readonly gamma?: number;
}

interface Fluid {
  /** How many parts the velocity and the magnetic field have. They follow the mass, and the energy comes last. */
  readonly velocities: number;
  readonly fields: number;
  readonly hasEnergy: boolean;
}

function fluidOf({ family }: Medium, ndims: number): Fluid | undefined {
  if (family === 'mhd') return { velocities: 3, fields: 3, hasEnergy: true };
  if (family !== 'gas' && family !== 'shallow-water') return undefined;
  return { velocities: ndims, fields: 0, hasEnergy: family === 'gas' };
}

export function conservedOf(medium: Medium, given: Primitives, ndims: number): number[] {
  const fluid = fluidOf(medium, ndims);
  if (!fluid) throw new Fault('this model takes a number, or a list of its variables.');
  const { pressure, magnetic = [] } = given;
  const mass = fluid.hasEnergy ? given.density : given.depth;
  const speeds = typeof given.velocity === 'number' ? [given.velocity] : (given.velocity ?? []);
  if (mass === undefined || (fluid.hasEnergy && pressure === undefined) || speeds.length > fluid.velocities) {
    throw new Fault(
      `a state needs ${fluid.hasEnergy ? 'density and pressure' : 'depth'}, and a velocity of at most ${fluid.velocities} numbers.`,
    );
  }
  if (magnetic.length > fluid.fields)
    throw new Fault('only the model mhd takes a magnetic field, of at most 3 numbers.');
  const state = [mass];
  for (let k = 0; k < fluid.velocities; k++) state.push(mass * (speeds[k] ?? 0));
  for (let k = 0; k < fluid.fields; k++) state.push(magnetic[k] ?? 0);
  const heat = (pressure as number) / ((medium.gamma as number) - 1);
  if (fluid.hasEnergy) state.push(heat + 0.5 * mass * dot(speeds, speeds) + 0.5 * dot(magnetic, magnetic));
  return state;
}

/** A value at a point, from its conserved variables. */
export type Derived = (u: ArrayLike<number>) => number;

function derivedVariables(medium: Medium, ndims: number): Record<string, Derived> {
  const fluid = fluidOf(medium, ndims);
  if (!fluid) return {};
  const { gamma = Number.NaN } = medium;
  const velocities = times(fluid.velocities, (k): [string, Derived] => [
    `velocity_${'xyz'[k]}`,
    (u) => u[1 + k] / u[0],
  ]);
  const speed: Derived = (u) => Math.hypot(...velocities.map(([, velocity]) => velocity(u)));
  const magneticPressure: Derived = (u) => (fluid.fields ? 0.5 * (u[4] ** 2 + u[5] ** 2 + u[6] ** 2) : 0);
  const pressure: Derived = (u) =>
    (gamma - 1) * (u[1 + fluid.velocities + fluid.fields] - 0.5 * u[0] * speed(u) ** 2 - magneticPressure(u));
  const ofGas: Record<string, Derived> = {
    pressure,
    temperature: (u) => pressure(u) / u[0],
    mach: (u) => speed(u) / Math.sqrt((gamma * pressure(u)) / u[0]),
    entropy: (u) => Math.log(pressure(u)) - gamma * Math.log(u[0]),
  };
  return {
    ...Object.fromEntries(velocities),
    speed,
    ...(fluid.hasEnergy && ofGas),
    ...(fluid.fields > 0 && { magnetic_pressure: magneticPressure }),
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
