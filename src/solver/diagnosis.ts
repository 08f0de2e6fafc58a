/** Tells users what is wrong with a run, or is about to go wrong. */
import { unravel } from '../arrays.js';
import { indexIn } from '../case/grid.js';
import type { Setup } from '../case/setup.js';
import { CaseError, NonFiniteError } from '../errors.js';
import type { Measurement } from './journal.js';
import { normsOf } from './norms.js';

type Warn = (message: string) => void;

/** The CFL number that upwind schemes stand with 1, 2, 3, and 4 or more stages. */
const STABLE_CFL = [1, 1, 1.43, 1.73];
/** A change below this share of the state keeps hardly one digit in f32. */
const LEAST_F32_CHANGE = 1e-6;

const short = (value: number, digits: number = 6): number => Number(value.toPrecision(digits));

export function checkStart(
  { grid, physics, timing, tableau }: Setup,
  { unphysical, stepRate }: Measurement,
  warn: Warn,
): void {
  const wrong = unphysical.findIndex((point) => point >= 0);
  if (wrong >= 0) {
    const place = grid.describe(unravel(unphysical[wrong], grid.size));
    const name = physics.positives?.[wrong] ?? `positive value ${wrong}`;
    throw new CaseError(
      'initial',
      `the ${name} is not positive at ${place}. The variables are ${physics.variables.join(', ')}.`,
    );
  }
  const stable = STABLE_CFL[Math.min(tableau.stages.length, STABLE_CFL.length) - 1];
  const cfl = 'dt' in timing ? timing.dt * stepRate : timing.cfl;
  // Adding up the axes overstates the speed of sound, by up to the root of their number.
  if (cfl <= stable * Math.sqrt(grid.ndims)) return;
  const remedy =
    'dt' in timing
      ? `Make dt less than ${short(stable / stepRate, 2)}, or set cfl.`
      : `Make cfl less than ${stable}.`;
  warn(
    `the time step looks unstable: its CFL number, counting all axes and the diffusion, is ${short(cfl, 3)}. ${remedy}`,
  );
}

/** Returns a check for the norms of steps in f32, which looks only at the first. */
export function resolutionCheck({ initial, grid, split }: Setup, warn: Warn): (norm: number) => void {
  let size = normsOf(initial.length, grid.points, (i) => initial[i], split.world).l2;
  return (norm) => {
    if (norm < LEAST_F32_CHANGE * size) {
      warn(
        `a step changes the state by only ${(norm / size).toExponential(0)} of its size, and f32 rounds at 6e-8, ` +
          'so rounding may spoil the answer. Use --precision df64, or the CPU.',
      );
    }
    size = 0;
  };
}

/** Names the first value that is not finite, or else the largest. Each rank that may be to blame gives its values. */
export function blowUp(
  { grid, timing, physics, solver, nvars, split }: Setup,
  values: Float64Array,
  { step, time }: { step: number; time: number },
  event: string,
): NonFiniteError {
  const sizeOf = (value: number): number => (Number.isNaN(value) ? Infinity : Math.abs(value));
  const worst = values.reduce((best, value, i) => (sizeOf(value) > sizeOf(values[best]) ? i : best), 0);
  const [{ value, index, variable }] = split.world
    .share({
      value: values[worst] ?? 0,
      index: indexIn(split.own, Math.floor(worst / nvars)),
      variable: physics.variables[worst % nvars],
    })
    .sort((a, b) => sizeOf(b.value) - sizeOf(a.value) || 0);
  const limiter = physics.positives && !solver.positivity ? ' "positivity",' : '';
  return new NonFiniteError(
    step,
    index,
    `${event} in step ${step} (t = ${short(time)}): ${variable} is ${value} at ${grid.describe(index)}. ` +
      `Try a smaller ${'dt' in timing ? 'dt' : 'cfl'},${limiter} or more dissipative upwinding.`,
  );
}
