/** Warnings of what steps that follow a tolerance cannot see. */
import type { Precision } from '../../api.js';
import type { Setup } from '../../setup/setup.js';
import { type Range, scalesOf } from './scales.js';

/** A linear solve leaves errors at every point. After so many e-foldings in all, they may show. */
const MOST_GROWTH = 7;
/** In f32, by this part of the run, the state should have varied by this part of its size. */
const [EARLY, FAINT] = [0.1, 1e-3];

interface Course {
  readonly time: number;
  readonly control?: { readonly range: Range; readonly growth: number };
}

function growthWarning(before: Course, after: Course): string | undefined {
  const hasGrown = ({ control }: Course): boolean => (control?.growth ?? 0) > MOST_GROWTH;
  if (hasGrown(before) || !hasGrown(after)) return undefined;
  return (
    'a part of the state has rested next to an unstable equilibrium of the source, where any error of the linear solves has grown a thousandfold. ' +
    'Take only the source implicitly, with super-time-steps for any diffusion, or compare with a run at a far smaller tolerance.'
  );
}

function roundingWarning(setup: Setup, before: Course, { time, control }: Course): string | undefined {
  const { start, end } = setup.timing;
  const early = start + EARLY * (end - start);
  if (!control || before.time >= early || time < early) return undefined;
  const { variation } = scalesOf(setup, control.range);
  if (variation === 0 || variation >= FAINT) return undefined;
  return (
    `the state varies by only ${variation.toExponential(0)} of its size, and f32 rounds at 6e-8, ` +
    'so rounding may spoil the answer. Use --precision mixed, or the CPU.'
  );
}

/** For some steps of a run. Each is given once. */
export function blindSpots(
  setup: Setup,
  precision: Precision,
  hasLinearSolves: boolean,
  before: Course,
  after: Course,
): string[] {
  if (!setup.additive?.adaptivity) return [];
  return [
    hasLinearSolves ? growthWarning(before, after) : undefined,
    precision === 'f32' ? roundingWarning(setup, before, after) : undefined,
  ].filter((warning) => warning !== undefined);
}
