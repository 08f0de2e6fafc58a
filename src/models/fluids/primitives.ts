/** Between conserved variables and those that people think in, for initial states and for pictures. */
import { times } from '../../arrays.js';
import { isAbsent, isList, shown } from '../../case/entries.js';
import { Fault } from '../../case/options.js';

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

/** The keys of a model's states. A model that takes only lists has none. */
export function primitivesOf(medium: Medium): (keyof Primitives)[] {
  const fluid = fluidOf(medium, 1);
  if (!fluid?.hasEnergy) return fluid ? ['depth', 'velocity'] : [];
  return ['density', 'velocity', 'pressure', ...(fluid.fields > 0 ? (['magnetic'] as const) : [])];
}

/** Whether arithmetic takes a value for the number that it stands for. */
export const isNumeric = (value: unknown): boolean =>
  value !== null && value !== '' && Number.isFinite(Number(value));

const NONE: readonly number[] = [];

function checkNumber(name: keyof Primitives, value: unknown): void {
  if (!Number.isFinite(value) && !isNumeric(value))
    throw new Fault(`${name} has ${shown(value)} where a finite number must be.`);
}

function vectorOf(name: 'velocity' | 'magnetic', given: unknown, most: number): readonly number[] {
  if (isAbsent(given)) return NONE;
  const parts = name === 'velocity' && typeof given === 'number' ? [given] : given;
  if (!isList(parts)) throw new Fault(`${name} must be a list of numbers, not ${shown(given)}.`);
  if (parts.length > most)
    throw new Fault(`${name} has ${parts.length} numbers, but this model takes at most ${most}.`);
  for (let k = 0; k < parts.length; k++) checkNumber(name, parts[k]);
  return parts as readonly number[];
}

export function conservedOf(medium: Medium, given: Primitives, ndims: number): number[] {
  const fluid = fluidOf(medium, ndims);
  if (!fluid) {
    throw new Fault(
      `takes a number or a list, not { ${Object.keys(given).join(', ')} }. ` +
        'Only the state of a model for a gas, a plasma or water has names.',
    );
  }
  const { pressure } = given;
  const massName = fluid.hasEnergy ? 'density' : 'depth';
  const mass = fluid.hasEnergy ? given.density : given.depth;
  if (mass === undefined || (fluid.hasEnergy && pressure === undefined)) {
    const keys = Object.entries(given).flatMap(([key, value]) => (value === undefined ? [] : key));
    throw new Fault(
      `a state needs ${fluid.hasEnergy ? 'density and pressure' : 'depth'}, but has only { ${keys.join(', ')} }.`,
    );
  }
  checkNumber(massName, mass);
  if (fluid.hasEnergy) checkNumber('pressure', pressure);
  const speeds = vectorOf('velocity', given.velocity, fluid.velocities);
  const magnetic = vectorOf('magnetic', given.magnetic, fluid.fields);
  // This runs for every point of a grid, so the list is made at its full length.
  const state = new Array<number>(1 + fluid.velocities + fluid.fields + Number(fluid.hasEnergy));
  let speedSquared = 0;
  let fieldSquared = 0;
  state[0] = mass;
  for (let k = 0; k < fluid.velocities; k++) {
    const speed = k < speeds.length ? speeds[k] : 0;
    state[1 + k] = mass * speed;
    speedSquared += speed * speed;
  }
  for (let k = 0; k < fluid.fields; k++) {
    const field = k < magnetic.length ? magnetic[k] : 0;
    state[1 + fluid.velocities + k] = field;
    fieldSquared += field * field;
  }
  const heat = (pressure as number) / ((medium.gamma as number) - 1);
  if (fluid.hasEnergy) state[state.length - 1] = heat + 0.5 * mass * speedSquared + 0.5 * fieldSquared;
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
