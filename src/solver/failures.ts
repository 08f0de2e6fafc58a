/** Finds where and why a run has failed. All ranks of a member make each call. */

import { largestOf } from '../arrays.js';
import { NonFiniteError } from '../errors.js';
import type { Field } from '../kernels/field.js';
import { download } from '../kernels/transfer.js';
import type { Box } from '../mesh/grid.js';
import { indexIn } from '../mesh/grid.js';
import { greatest } from '../parallel/communicator.js';
import { sizesOf } from '../setup/range.js';
import type { AdaptiveSteps } from '../spec/time/timing.js';
import type { Position } from './control.js';
import { positivityAdvice, SCALAR_ADVICE, short, unphysicalPlace } from './diagnostics/diagnosis.js';
import type { LoadedMember } from './stepper.js';
import { type RateSurvey, STEP_LIMITS } from './time/step-rate.js';

/** A state that has grown by this factor has not failed by one bad operation. */
const RUNAWAY = 1e4;

export const momentOf = ({ step, time }: Pick<Position, 'step' | 'time'>): string =>
  `step ${step} (t = ${short(time)})`;

const sizeOf = (value: number): number => (Number.isNaN(value) ? Infinity : Math.abs(value));

/** Of a field on all ranks that take part: the first value that is not finite, or else the largest. */
async function worstOf(
  { setup: { split }, engine }: LoadedMember,
  field: Field,
  box: Box = split.own,
  takesPart: boolean = true,
): Promise<{ value: number; index: number[]; component: number }> {
  const { components } = field;
  const values = takesPart ? await download(engine, field, box) : new Float64Array();
  const worst = values.reduce((best, value, i) => (sizeOf(value) > sizeOf(values[best]) ? i : best), 0);
  const own = {
    value: values[worst] ?? 0,
    index: indexIn(box, Math.floor(worst / components)),
    component: worst % components,
  };
  return split.comm.allgather(own).sort((a, b) => sizeOf(b.value) - sizeOf(a.value) || 0)[0];
}

/** Why the limiter could not keep a value positive. */
function limiterAdvice({ setup, stepper: { plan } }: LoadedMember): string {
  const { timing, tableau, hooks, physics } = setup;
  if (!plan.status.retries)
    return 'dt' in timing
      ? 'Make dt smaller, or set cfl, so that a step that fails is taken again.'
      : 'Make cfl smaller.';
  const suspects = {
    'Check that your source takes away no more than there is.': hooks.has('source') || hooks.has('rate'),
    'Check that the field has no divergence, at the start and on the boundaries.': physics.magnetic,
    'Choose the time scheme ssprk3, which keeps positivity.': tableau.stages.length > 3,
    'Check the states that the boundaries give.': true,
  };
  return `Shorter steps did not help. ${Object.entries(suspects).find(([, holds]) => holds)?.[0]}`;
}

/** Why a scalar could not be kept within its bounds. */
function scalarAdvice(member: LoadedMember): string {
  const { wgsl, spec, hooks } = member.setup;
  if (hooks.has('laplacian_of') || hooks.has('diffused') || hooks.has('viscous_flux'))
    return `Only diffusion of second order keeps them, so set ${spec.words.parabolicScheme} to 2. ${SCALAR_ADVICE}`;
  return wgsl.length > 0 ? `Check that your WGSL keeps to that. ${SCALAR_ADVICE}` : limiterAdvice(member);
}

/** Why values stopped being finite, given how large they were a step before. */
function blowUpAdvice({ setup, engine }: LoadedMember, size: number): string {
  const { timing, physics, positivity, wgsl, range } = setup;
  const hasGrown = size > RUNAWAY * (largestOf(sizesOf(range)) || 1);
  if (wgsl.length > 0 && !hasGrown && (positivity || !physics.positives))
    return 'A step before, all was in order. Look in your WGSL for a division by zero, or a root, power or logarithm of a negative number.';
  if (physics.positives && !positivity)
    return `The ${physics.positives.join(' or ')} has probably gone below zero. ${positivityAdvice(setup)}`;
  const growth = hasGrown ? `The state had grown to ${short(size, 2)}. ` : '';
  const shorter = `a smaller ${'dt' in timing ? 'dt' : 'cfl'}`;
  if (!hasGrown) return `Check the states that the boundaries give, or try ${shorter}.`;
  const { precision } = engine.info;
  const overflow =
    precision === 'f64' ? '' : ` If it is meant to, use --precision f64, since ${precision} ends at 3e38.`;
  const speed = setup.hooks.has('wave_speed') ? ' and that wave_speed is large enough' : '';
  return `${growth}Check the signs of the sources and the diffusion${speed}, or try ${shorter}.${overflow}`;
}

/** For a step that has failed. `isHere` tells whether it did so on this rank, and `tooLong` why its length is to blame, if it is. */
export async function blowUp(
  member: LoadedMember,
  isHere: boolean,
  tooLong?: string,
): Promise<NonFiniteError> {
  const { setup, engine, stepper, position } = member;
  const { grid, split, physics } = setup;
  const { value, index, component } = await worstOf(member, stepper.plan.space.state, split.own, isHere);
  const step = position.step + 1;
  const when = `in ${momentOf({ step, time: position.time + position.dt })}`;
  const shorten = tooLong && `The time step is too long: ${tooLong}`;

  const [measured] = await stepper.measure([member]);
  const place = Number.isFinite(value) && unphysicalPlace(setup, measured);
  if (place) {
    const advice = shorten ?? (place.isScalar ? scalarAdvice(member) : limiterAdvice(member));
    return new NonFiniteError(step, place.index, `${when}, ${place.problem}. ${advice}`);
  }
  const before = greatest(split.comm, largestOf(await download(engine, stepper.plan.previous, split.own)));
  return new NonFiniteError(
    step,
    index,
    `the solution stopped being finite ${when}: ${physics.variables[component]} is ${value} at ${grid.describe(index)}. ` +
      (shorten ?? blowUpAdvice(member, before)),
  );
}

const COLLAPSES: Record<(typeof STEP_LIMITS)[number], string> = {
  waves: 'the waves are too fast. Look for a state that grows without bound, or for a vacuum.',
  diffusion: 'the diffusion is too fast. Look for a diffusivity that grows without bound, or for a vacuum.',
  source:
    'a source is too stiff. Look for a state that grows without bound, or for a division by a value near zero.',
};

export async function collapse(member: LoadedMember): Promise<NonFiniteError> {
  const { setup, engine, stepper, position } = member;
  const { grid, split, physics, nvars, timing } = setup;
  const { field, box } = stepper.plan.survey as RateSurvey;
  const [rate, ...parts] = await stepper.stepRates(member);
  const { index } = await worstOf(member, field, box);
  const dt = (timing as AdaptiveSteps).cfl / rate;
  const cause = STEP_LIMITS[parts.indexOf(Math.max(...parts))];
  const isOwner = split.ownerOf(index) === split.comm.rank;
  const point = { start: index, size: index.map(() => 1) };
  const state = split.comm.allreduce(
    isOwner ? await download(engine, stepper.plan.space.state, point) : Array(nvars).fill(0),
    'add',
  );
  const values = physics.variables.map((name, v) => `${name} is ${short(state[v], 3)}`).join(', ');
  return new NonFiniteError(
    position.step,
    index,
    `the time step collapsed in ${momentOf(position)}, to ${short(dt, 2)}. ` +
      `At ${grid.describe(index)}, where ${values}, ${COLLAPSES[cause]}`,
  );
}

/** For a reaction front that has drifted from its place. The field has the Damköhler numbers. */
export async function thinFront(member: LoadedMember, field: Field): Promise<NonFiniteError> {
  const { setup, position } = member;
  const { value, index } = await worstOf(member, field);
  const problem =
    `by ${momentOf(position)}, the grid does not resolve a stiff reaction front at ${setup.grid.describe(index)}. ` +
    `The scheme mixes the states on its two sides, and the mixture reacts too fast (a cell's Damköhler number is ${short(value, 2)}). So the front moves at a wrong speed, with any time step. ` +
    'Use a finer grid, or a slower reaction, or add the diffusion that gives the front its width.';
  return new NonFiniteError(position.step, index, problem);
}
