/** Tells users what is wrong with a run, or is about to go wrong. */
import type { Solution } from '../api.js';
import { unravel } from '../arrays.js';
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
export function resolutionCheck({ initial, grid }: Setup, warn: Warn): (norm: number) => void {
  let size = normsOf(initial.length, grid.points, (i) => initial[i]).l2;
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

/** Names the first value that is not finite, or else the largest. */
export function blowUp(
  { grid, timing, physics, solver }: Setup,
  { values, nvars, variables, step, time }: Solution,
  event: string,
): NonFiniteError {
  const largest = values.reduce((best, value, i) => (Math.abs(value) > Math.abs(values[best]) ? i : best), 0);
  const broken = values.findIndex((value) => !Number.isFinite(value));
  const position = broken < 0 ? largest : broken;
  const index = unravel(Math.floor(position / nvars), grid.size);
  const limiter = physics.positives && !solver.positivity ? ' "positivity",' : '';
  return new NonFiniteError(
    step,
    index,
    `${event} in step ${step} (t = ${short(time)}): ${variables[position % nvars]} is ${values[position]} at ${grid.describe(index)}. ` +
      `Try a smaller ${'dt' in timing ? 'dt' : 'cfl'},${limiter} or more dissipative upwinding.`,
  );
}
