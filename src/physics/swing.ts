/** The Fokker-Planck equation of generators on a power grid. */
import { sum } from '../arrays.js';
import type { Noise, Swing } from '../spec/equations.js';
import { everywhere, type Model, meetDiffusionFaults, type SpaceValue, type TimeValue } from './model.js';

/** The acceleration of each generator by some powers, against that of the last. */
export function relativeAccelerations(powers: readonly number[], inertias: readonly number[]): number[] {
  const all = powers.map((power, k) => power / (2 * inertias[k]));
  return all.slice(0, -1).map((own) => own - all[all.length - 1]);
}

function loadAt({ load }: Swing, given: readonly number[]): number[] {
  if (load.kind === 'infinite-bus') return [(load.power * Math.sin(given[0])) / load.mass];
  const [{ voltages, conductance, susceptance }, angles] = [load, [...given, 0]];
  const powers = voltages.map((own, i) => {
    const flow = (k: number): number =>
      conductance[angles.length * i + k] * Math.cos(angles[i] - angles[k]) +
      susceptance[angles.length * i + k] * Math.sin(angles[i] - angles[k]);
    return own * sum(voltages.map((other, k) => other * flow(k)));
  });
  return relativeAccelerations(powers, load.inertias);
}

/** The factor on the load: the inverse reactance of the line. */
function lineOf({ load }: Swing): SpaceValue | TimeValue {
  if (load.kind !== 'infinite-bus' || !load.fault) return everywhere(1);
  const { start, end, before, after } = load.fault;
  return { when: (time) => (time < start ? 1 / before : Number(time >= end) / after) };
}

function diffusivityAt({ frequency, damping, drive }: Swing, noise: Noise, time: number): number {
  if ('rate' in noise) return (-(noise.strength ** 2) * Math.expm1(-noise.rate * time)) / noise.rate;
  const lambda = noise.correlationTime;
  const memory = -lambda * Math.expm1(-time / lambda);
  const moment = lambda * (memory - time * Math.exp(-time / lambda));
  const isTowardsAngle = noise.axes[1] < drive.length;
  return noise.strength ** 2 * (isTowardsAngle ? frequency * moment : memory - damping * moment);
}

export const swing: Model<Swing> = {
  nvars: () => 1,
  build(system, context) {
    const [{ grid }, { noise, drive }] = [context, system];
    const [angles, speeds] = [grid.axes.slice(0, drive.length), grid.axes.slice(drive.length)];
    const entries = grid.axes.flatMap((first) =>
      grid.axes.map((second) => noise.find(({ axes }) => axes[0] === first && axes[1] === second)),
    );
    const hasMixed = noise.some(({ axes }) => axes[0] !== axes[1]);
    if (noise.length > 0) meetDiffusionFaults(context, hasMixed);
    return {
      variables: ['p'],
      isProbability: true,
      shaders: ['models/fokker-planck/swing'],
      terms: ['flux', 'diffused'],
      constants: {
        BASE_FREQUENCY: system.frequency,
        DAMPING: system.damping,
        DRIVE: drive,
        DIFFUSES: entries.map((entry) => (entry ? 1 : 0)),
      },
      members: {
        slip: {
          axes: speeds,
          at: (index) => speeds.map((axis) => grid.x(axis, index[axis]) - system.synchronous),
        },
        load: { axes: angles, at: (index) => loadAt(system, grid.position(index).slice(0, drive.length)) },
        line: lineOf(system),
        diffusivity: {
          when: (time) => entries.map((entry) => (entry ? diffusivityAt(system, entry, time) : 0)),
        },
      },
    };
  },
};
