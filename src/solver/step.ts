/**
 * The program of a step, explicit or additive. A step surveys the rates and gets its length, opens, makes its stages, and
 * closes. Only the stages differ in kind, and who judges them: the device an explicit step, and the host an additive step.
 */

import { variesInTime } from '../boundaries/zone-builder.js';
import type { Scalar } from '../compiler/graph.js';
import type { Schedule } from '../compiler/instructions.js';
import { type Action, allreduceMax, concurrentSets, isKernel, stencilOf } from '../kernels/actions.js';
import { KernelBuilder } from '../kernels/builder.js';
import { componentsOf, type Field } from '../kernels/field.js';
import { areIndependent, joinedSchedule } from '../kernels/fusion.js';
import type { Workspace } from '../kernels/workspace.js';
import { isSplit } from '../spec/time/additive-scheme.js';
import type { TermName } from '../spec/time/parts.js';
import { type AdditiveIntegrator, additiveIntegrator } from './additive/integrator.js';
import { cleaningOf } from './cleaning.js';
import type { Outflow } from './diagnostics/conservation.js';
import type { Discretisation } from './discretisation.js';
import { TimeStepController } from './time/controller.js';
import { explicitIntegrator, type Integrator, mayFuse } from './time/integrator.js';
import { reviewsSteps, StepStatus } from './time/status.js';
import { type RateSurvey, surveyRates } from './time/step-rate.js';

export interface Step extends Integrator {
  readonly status: StepStatus;
  /** Where the device chooses the lengths of the steps. */
  readonly controller?: TimeStepController;
  /** Where the host leads the stages, in place of `stages`. */
  readonly additive?: AdditiveIntegrator;
  /** Where rates limit the step: their survey, and the actions that do all of it and change nothing else. */
  readonly survey?: RateSurvey;
  readonly surveying: readonly Action[];
  /** Does what the closing of a step does for the next choice, where no step has come just before. */
  readonly priming: readonly Action[];
  /** Surveys the rates, and on the device, chooses the length of the step. */
  readonly choice: readonly Action[];
  /** Takes back a step that is rejected. Under an explicit method it is a part of the closing. */
  readonly rejection: readonly Schedule[];
  /** Judges the step and counts it. */
  readonly closing: readonly Action[];
  /** All that it runs, and the sets among them that can run at once, beside the groups that kernels declare. */
  readonly actions: readonly Action[];
  readonly concurrent: readonly (readonly Schedule[])[];
  /** The terms that each of `stages` evaluates, and the field that `evaluation` fills. */
  readonly terms: readonly TermName[];
  readonly rhs?: Field;
  /** Whether the right-hand side depends on the time. */
  readonly readsTime: boolean;
  /** A field of one component that is not needed between steps. */
  readonly spare: Field;
  /** Puts before some actions what gives them the time, where the device keeps it. */
  timed(actions: readonly Action[]): Action[];
}

/** What lies between the stages of one step and the opening of the next. The kernels of the verdict can run at once. */
interface Turn extends Pick<Step, 'priming' | 'choice'> {
  readonly verdict: readonly Schedule[];
}

/**
 * Moves the first kernel of a survey into the verdict before it, which saves a dispatch. If that kernel reads only its own
 * point, it can take a rejected step back too.
 */
function withEarlySurvey({ verdict: [tick, restore], choice: [first, ...choice] }: Turn): Turn | undefined {
  if (!isKernel(first) || !areIndependent([tick], [first])) return undefined;
  const early = restore ? joinedSchedule(restore, first) : first;
  return early && { verdict: [tick, early], priming: [early], choice };
}

export function stepOf(
  space: Workspace,
  discretisation: Discretisation,
  previous: Field,
  outflow?: Outflow,
): Step {
  const { setup, grid, state } = space;
  const { timing, additive: scheme, split, nvars } = setup;
  const { ghosts, immersion } = discretisation;
  const status = new StepStatus(space);
  const work = space.field(scheme ? 'result' : 'right-hand side', nvars);
  // HyPar leaves zeros in ghost points that no zone covers, so no survey may write to the ghost points of a stage.
  const spare =
    mayFuse(space) && setup.quirks.staleGhosts ? space.field('spare', 1) : componentsOf(work, 0, 1);
  const survey = 'cfl' in timing || scheme?.superSteps ? surveyRates(space, spare, previous) : undefined;
  const rateAfter = reviewsSteps(setup) ? survey?.reviewed : undefined;
  const controller =
    'cfl' in timing && !scheme ? new TimeStepController(space, status, timing, rateAfter) : undefined;
  const timed = (actions: readonly Action[]): Action[] => [
    ...(controller && space.readsTime(actions) ? controller.setStageTime : []),
    ...actions,
  ];

  function explicit(): Integrator & Pick<Step, 'terms' | 'rhs'> {
    // The sweep along the rows moves memory best, so it goes last and takes the update.
    const order = mayFuse(space) ? [...grid.axes.slice(1), 0] : grid.axes;
    const { boundaryFlux, afterStage = [] } = outflow ?? {};
    const rhs = discretisation.rhs({ input: state, output: work, boundaryFlux, order, overwrite: true });
    const given = { space, status, previous, rhs: work, evaluation: timed(rhs.actions) };
    const made = explicitIntegrator({ ...given, afterStage: [...rhs.afterStage, ...afterStage] });
    return { ...made, terms: rhs.terms, rhs: work };
  }
  const additive =
    scheme && additiveIntegrator({ space, discretisation, scheme, result: work }, status, previous, outflow);
  const integrator = additive ? { ...additive, stages: [], evaluation: [], terms: [] } : explicit();
  const cleaning = cleaningOf(space, ghosts, status);
  const stages = additive?.actions ?? integrator.stages.flatMap(({ actions }) => actions);

  // An additive step leaves the state alone, so it sets the wall and the ghost points once. Explicit stages set their own.
  const stencil = stencilOf([...(survey?.kernels ?? []), ...stages]);
  const wall = immersion ? ghosts.set(state, stencil, { wall: true, halos: false }) : [];
  function ghostsForSurvey(): Action[] {
    if (!additive) return survey?.needsGhosts ? ghosts.set(state, stencil, { halos: survey.needsHalos }) : [];
    return isSplit(scheme) || survey?.needsGhosts || cleaning
      ? ghosts.set(state, stencil, { wall: true })
      : wall;
  }
  const beforeSurvey = ghostsForSurvey();
  const cleaned = cleaning
    ? timed([...(additive ? [] : ghosts.set(state, stencil)), ...cleaning.opening])
    : [];
  const poisson = (survey && discretisation.poissonOf(state)?.kernels) ?? [];
  const prepared = (actions: readonly Action[]): Action[] => timed([...beforeSurvey, ...poisson, ...actions]);
  const agreed = (rate?: Field): Action[] => (controller && rate ? allreduceMax(split.comm, rate, rate) : []);
  const surveyed = (rate?: Field): Action[] => prepared([...(survey?.kernels ?? []), ...agreed(rate)]);
  const surveying = surveyed(survey?.greatest);

  const isRejected = (kernel: KernelBuilder): Scalar =>
    additive ? kernel.isSet(additive.isRejected) : status.rejected(kernel);
  const restoring = new KernelBuilder(space, 'rejection');
  for (const [field, before] of additive || status.retries ? integrator.restored : [])
    restoring.write(field, restoring.read(before), { when: isRejected(restoring) });
  const [restore, commit] = [restoring.finish(), outflow?.commit(isRejected) ?? []];
  const [tick] = status.tick(controller?.tick.bind(controller));

  function turnOf(verdict: Schedule[]): Turn {
    if (!survey || !controller) return { verdict, priming: [], choice: surveying };
    const choosing = (): Schedule[] => controller.choose((kernel) => kernel.read(survey.greatest)[0]);
    if (rateAfter) return { verdict, priming: surveying, choice: choosing() };
    if (split.comm.size > 1) return { verdict, priming: [], choice: [...surveying, ...choosing()] };
    // With no other rank to ask, the controller finishes the survey itself.
    const choice = [...prepared(survey.beginning), ...controller.choose(survey.greatestIn)];
    const plain = { verdict, priming: [], choice };
    // The host gives the data of a step's time only as that step begins.
    const mayBeEarly = space.target.isWide && !discretisation.needsHost && choice[0] === survey.beginning[0];
    return (mayBeEarly && withEarlySurvey(plain)) || plain;
  }
  const { verdict, priming, choice } = turnOf(additive ? [tick] : [tick, ...restore]);
  const opening = [...(additive ? [] : wall), ...cleaned, ...integrator.opening];
  const closing = [
    ...(additive?.acceptance ?? []),
    ...(controller && rateAfter ? [...surveyed(rateAfter), ...controller.review()] : []),
    ...status.agreement,
    ...verdict,
    ...commit,
    ...(cleaning?.closing ?? []),
  ];
  const rejection = additive ? [...restore, ...commit] : restore;

  // A step's first ghost points can be set in the same dispatch as the choice, or under a fixed step, as the last tick.
  const last = controller ? choice.slice(-1).filter(isKernel) : verdict;
  const firstGhosts = concurrentSets([...opening, ...stages])
    .slice(0, 1)
    .filter((set) => !additive && areIndependent(last, set));
  return {
    ...integrator,
    status,
    controller,
    additive,
    survey,
    surveying,
    priming,
    choice,
    opening,
    rejection,
    closing,
    actions: [surveying, choice, opening, stages, closing, additive ? rejection : []].flat(),
    concurrent: [...firstGhosts.map((set) => [...last, ...set]), verdict],
    readsTime: space.readsTime(stages) || setup.zones.some(variesInTime),
    spare,
    timed,
  };
}
