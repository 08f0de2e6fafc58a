/** Between conserved variables and those that people think in, for initial states and for pictures. */
import { dot } from '../arrays.js';
import { Fault } from '../case/options.js';

export interface Primitives {
  readonly density?: number;
  readonly depth?: number;
  /** The default is rest. One number is the velocity along the first axis. */
  readonly velocity?: number | readonly number[];
  readonly pressure?: number;
}

/** What of a model decides the meaning of its variables. */
export interface Medium {
  readonly family?: string;
  readonly gamma?: number;
}

export function conservedOf(
  { family, gamma = Number.NaN }: Medium,
  given: Primitives,
  ndims: number,
): number[] {
  const isGas = family === 'gas';
  const mass = isGas ? given.density : given.depth;
  const speeds = [given.velocity ?? []].flat();
  if (!isGas && family !== 'shallow-water')
    throw new Fault('this model takes a number, or a list of its variables.');
  if (mass === undefined || (isGas && given.pressure === undefined) || speeds.length > ndims) {
    throw new Fault(
      `a state needs ${isGas ? 'density and pressure' : 'depth'}, and a velocity of at most ${ndims} numbers.`,
    );
  }
  const velocity = Array.from({ length: ndims }, (_, axis) => speeds[axis] ?? 0);
  const moving = [mass, ...velocity.map((speed) => mass * speed)];
  return isGas
    ? [...moving, (given.pressure as number) / (gamma - 1) + 0.5 * mass * dot(velocity, velocity)]
    : moving;
}

/** A value at a point, from its conserved variables. */
export type Derived = (u: ArrayLike<number>) => number;

export function derivedVariables(
  { family, gamma = Number.NaN }: Medium,
  ndims: number,
): Record<string, Derived> {
  if (family !== 'gas' && family !== 'shallow-water') return {};
  const velocities = [...'xyz']
    .slice(0, ndims)
    .map((axis, k): [string, Derived] => [`velocity_${axis}`, (u) => u[1 + k] / u[0]]);
  const speed: Derived = (u) => Math.hypot(...velocities.map(([, velocity]) => velocity(u)));
  const pressure: Derived = (u) => (gamma - 1) * (u[ndims + 1] - 0.5 * u[0] * speed(u) ** 2);
  const ofGas: Record<string, Derived> = {
    pressure,
    temperature: (u) => pressure(u) / u[0],
    mach: (u) => speed(u) / Math.sqrt((gamma * pressure(u)) / u[0]),
    entropy: (u) => Math.log(pressure(u)) - gamma * Math.log(u[0]),
  };
  return { ...Object.fromEntries(velocities), speed, ...(family === 'gas' ? ofGas : {}) };
}
