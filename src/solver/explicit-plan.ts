/** An explicit step, as lists of actions that are replayed without waiting for the device. */
import type { TermName } from '../spec/time/parts.js';
import { variesInTime } from './boundary/zone-data.js';
import { cleaningOf } from './cleaning.js';
import { DiagnosticsBuffer } from './diagnostics/buffer.js';
import { adaptiveControl, type Control, fixedControl } from './explicit-control.js';
import { type Action, isKernel } from './kernels/actions.js';
import { componentsOf, type Field } from './kernels/field.js';
import { areIndependent } from './kernels/fusion.js';
import type { Foundation, Stepping } from './stepping.js';
import { TimeStepController } from './time/controller.js';
import { fusedIntegrator, type Integrator, mayFuse, plainIntegrator } from './time/integrator.js';
import { surveyRates } from './time/step-rate.js';

export interface ExplicitStepping
  extends Stepping,
    Pick<Control, 'priming' | 'choice'>,
    Pick<Integrator, 'stages' | 'evaluation'> {
  readonly opening: readonly Action[];
  readonly closing: readonly Action[];
  /** Each stage evaluates these. */
  readonly terms: readonly TermName[];
  /** What the evaluation fills. */
  readonly rhs: Field;
}

export function explicitStepping(foundation: Foundation): ExplicitStepping {
  const { space, discretisation, previous, outflow, poisson } = foundation;
  const { setup, grid, state } = space;
  const fuses = mayFuse(space);
  const output = space.field('right-hand side', setup.nvars);
  // HyPar leaves zeros in ghost points that no zone covers, so no survey may write to those of a stage.
  const spare = fuses && setup.quirks.staleGhosts ? space.field('spare', 1) : componentsOf(output, 0, 1);
  const controller = 'cfl' in setup.timing ? new TimeStepController(space, setup.timing) : undefined;
  const survey = controller && surveyRates(space, spare, previous);

  // The sweep along the rows moves memory best, so it takes the update.
  const order = fuses ? [...grid.axes.slice(1), 0] : grid.axes;
  const boundaryFlux = outflow?.boundaryFlux;
  const rhs = discretisation.rhs({ input: state, output, boundaryFlux, order, overwrite: true });
  const { zones, walls } = discretisation.boundariesOf(state);
  const halos = discretisation.halos(state).around();
  const timed = (actions: readonly Action[]): Action[] => [
    ...(controller && space.readsTime(actions) ? controller.setStageTime : []),
    ...actions,
  ];
  const readsTime = space.readsTime(rhs.actions) || setup.zones.some(variesInTime);
  const reviewed = space.reviews ? survey?.reviewed : undefined;
  const diagnostics = new DiagnosticsBuffer(space, foundation, controller, reviewed);

  const ghosts = survey?.needsGhosts ? [...zones, ...(survey.needsHalos ? halos : [])] : [];
  const prepared = (actions: readonly Action[]): Action[] =>
    timed([...ghosts, ...(poisson?.kernels ?? []), ...actions]);
  const control = survey
    ? adaptiveControl(space, diagnostics, controller, survey, prepared)
    : fixedControl(diagnostics);
  const { surveying, priming, choice, ending, verdict } = control;

  const ingredients = {
    space,
    guard: diagnostics,
    evaluation: timed(rhs.actions),
    afterStage: [...rhs.afterStage, ...(outflow?.afterStage ?? [])],
    rhs: output,
    previous,
  };
  const integrator = (fuses && fusedIntegrator(ingredients)) || plainIntegrator(ingredients);
  const cleaning = cleaningOf(space, diagnostics);
  const opening = [
    ...(discretisation.immersion ? walls : []),
    ...(cleaning ? timed([...zones, ...halos, ...cleaning.opening]) : []),
    ...integrator.opening,
  ];
  const closing = [...ending, ...integrator.undoing, ...(cleaning?.closing ?? [])];

  // A step's first ghost points can be set in the same dispatch as the choice, or under a fixed step, as the last tick.
  const last = controller ? choice.slice(-1).filter(isKernel) : verdict;
  const firstGhosts = space.concurrent.filter((set) => set[0] === zones[0] && areIndependent(last, set));
  return {
    ...integrator,
    opening,
    closing,
    terms: rhs.terms,
    rhs: output,
    diagnostics,
    controller,
    survey,
    surveying,
    priming,
    choice,
    spare,
    readsTime,
    actions: [surveying, choice, opening, ...integrator.stages.map(({ actions }) => actions), closing].flat(),
    filled: [],
    concurrent: [...firstGhosts.map((set) => [...last, ...set]), verdict, ...space.concurrent],
  };
}
