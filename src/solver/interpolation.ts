/** Brings values from the grid points to the face above the current point. */
import { times } from '../arrays.js';
import type { Scalar } from '../compiler/graph.js';
import { shifted, type Value } from '../compiler/values.js';
import type { Pass, State } from './pass.js';

/** Values to interpolate, and the values whose smoothness decides the weights. */
export interface Quantity {
  readonly values: State;
  readonly guide: State;
}

export const SIDES = ['left', 'right'] as const;
export type Side = (typeof SIDES)[number];

/** The waves at the face, if values are interpolated as waves. */
export function wavesOf(pass: Pass): Value | undefined {
  if (!pass.space.setup.characteristic) return undefined;
  const { u } = pass.cell();
  return pass.call<Value>('average_waves', u, shifted(u, 1), pass.axis);
}

/** The five differences around the face, each as a state. */
export function stepsAround(pass: Pass, values: State, waves: Value | undefined): State[] {
  const steps = pass.differences(values, -2, 5);
  return waves ? steps.map((step) => pass.call('to_waves', waves, step)) : steps;
}

/** The `Steps` of one component, from upwind to downwind. */
export function oriented(steps: readonly State[], component: number, side: Side): State {
  const line = steps.map((step) => step[component]);
  return side === 'left' ? line : line.reverse().map((step) => step.negatedIf(true));
}

/** The value at the face, from how much it exceeds the value upwind of it. */
export function faceValue(pass: Pass, values: State, excess: State, side: Side): State {
  return pass.call('plus', shifted(values, side === 'left' ? 0 : 1), excess);
}

/** For each quantity, its values at the face from the left and from the right. */
export function interpolateExplicitly(pass: Pass, quantities: readonly Quantity[]): State[][] {
  const waves = wavesOf(pass);
  return quantities.map(({ values, guide }) => {
    const steps = stepsAround(pass, values, waves);
    const guideSteps = guide === values ? steps : stepsAround(pass, guide, waves);
    return SIDES.map((side) => {
      const excess = times(values.length, (i) =>
        pass.call<Scalar>(
          'interpolate',
          oriented(steps, i, side),
          oriented(guideSteps, i, side),
          side === 'left',
        ),
      );
      return faceValue(pass, values, waves ? pass.call('from_waves', waves, excess) : excess, side);
    });
  });
}
