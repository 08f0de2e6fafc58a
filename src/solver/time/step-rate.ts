/** How fast things happen at a point. What a model does not declare is found from the derivatives of its functions. */

import { type Backend, buffersOf } from '../../backends/backend.js';
import type { Scalar } from '../../compiler/graph.js';
import type { Action } from '../../kernels/actions.js';
import { type Cell, inputsUsed, type KernelBuilder, type State } from '../../kernels/builder.js';
import { componentsOf, type Field } from '../../kernels/field.js';
import { reduce } from '../../kernels/reduction.js';
import { overRanks, readField } from '../../kernels/totals.js';
import type { Workspace } from '../../kernels/workspace.js';
import { type Box, grown, overlap, withRange } from '../../mesh/grid.js';
import { slidingRate } from '../../schemes/balance/water.js';
import { diffusedAt } from '../../schemes/diffusion.js';
import { derivativesOf } from '../../schemes/pointwise.js';
import { cellSources, spongeRate } from '../../schemes/sources.js';
import { ZONE_TYPES } from '../../spec/boundaries/zone-types.js';
import type { Part } from '../../spec/time/parts.js';
import type { AdaptiveSteps } from '../../spec/time/timing.js';
import type { Hook } from '../../spec/wgsl/hooks.js';
import type { Matrix } from './jacobians.js';
import {
  absoluteEntries,
  initialSizes,
  jacobianOf,
  nonlinearitiesOf,
  radiusOf,
  summed,
  surveySizes,
} from './jacobians.js';
import { SOURCE_WEIGHT, stabilityOf } from './stability.js';
import { reviewsSteps } from './status.js';

/** What can limit the step, in the order of `stepRates`. */
export const STEP_LIMITS = ['waves', 'diffusion', 'source'] as const;

/** A source that switches to and fro for ever, as dry friction does, counts as having at most so many e-foldings in the run. */
const FASTEST_SWITCH = 2000;
/** No run takes so many steps. */
const HOPELESS = 1e16;

/** What a kernel can see as it finds the rates. */
interface View {
  /** Whether the neighbours of the point are set. Without them, the state counts as flat. */
  readonly hasGhosts: boolean;
  /** What `jacobianOf` takes. */
  readonly sizes: State;
}

/** The viscous flux along one axis, where the state changes from a cell's to `u` over a unit of length along another. */
export function viscousFluxTo(
  kernel: KernelBuilder,
  cell: Cell,
  u: State,
  first: number,
  second: number,
): State {
  const [changed, own] = [u, cell.u].map((one) => kernel.call('viscous_variables', { ...cell, u: one }));
  const still = kernel.space.grid.axes.map(() => kernel.zeros());
  return kernel.call('viscous_flux', cell, still.with(second, kernel.call('minus', changed, own)), first);
}

function diffusivityOf(kernel: KernelBuilder, first: number, second: number, view: View): Scalar {
  const { hooks } = kernel.space.setup;
  const cell = kernel.cell();
  const declared = kernel.call<Scalar>('diffusivity', cell, first, second);
  if (hooks.has('diffusivity')) return declared;
  const rateOf = (term: (u: State) => State): Scalar =>
    radiusOf(kernel, jacobianOf(kernel, cell.u, term, view.sizes));
  return kernel.sum([
    declared,
    rateOf((u) => diffusedAt(kernel, { ...cell, u }, first, second)),
    ...(hooks.has('viscous_flux') ? [rateOf((u) => viscousFluxTo(kernel, cell, u, first, second))] : []),
  ]);
}

/** Whether the user has a hook, and a formula that calls it depends on the state of the cell, along any axis. */
function readsState(
  space: Workspace,
  hook: Hook,
  formula: (kernel: KernelBuilder, cell: Cell) => State,
): boolean {
  const { grid, nvars, hooks } = space.setup;
  const of = (kernel: KernelBuilder, u: State): State => formula(kernel, { ...kernel.cell(), u });
  return hooks.has(hook) && grid.axes.some((axis) => inputsUsed(space, axis, nvars, of).includes(true));
}

/** Whether a user's viscous flux depends on the state as well as on its gradient, as in chemotaxis. It then carries the state along. */
export const hasDrift = (space: Workspace): boolean =>
  readsState(space, 'viscous_flux', (kernel, cell) => {
    const gradient = space.grid.axes.map(() => kernel.cell().u);
    return kernel.call('viscous_flux', cell, gradient, kernel.axis);
  });

/** The rate at which speeds along the axes cross the cell. */
const overWidths = (kernel: KernelBuilder, speeds: State): Scalar =>
  kernel.call('inner', speeds, kernel.inverseWidths());

/** The speed of the viscous flux's drift, over the spacing. It is zero outside the grid. */
function driftRate(kernel: KernelBuilder, { hasGhosts, sizes }: View): Scalar {
  const { grid } = kernel.space;
  const cell = kernel.cell();
  const gradient = grid.axes.map((axis) => {
    if (!hasGhosts) return kernel.zeros();
    const [below, above] = [-1, 1].map((side) =>
      kernel.call('viscous_variables', kernel.neighbour(axis, side)),
    );
    const factor = kernel.apply('mul', 0.5, kernel.inverseSpacing(axis));
    return kernel.scaled(factor, kernel.call('minus', above, below));
  });
  const speeds = grid.axes.map((axis) => {
    const fluxOf = (u: State): State => kernel.call('viscous_flux', { ...cell, u }, gradient, axis);
    return radiusOf(kernel, jacobianOf(kernel, cell.u, fluxOf, sizes));
  });
  return kernel.apply('select', kernel.isIn(grid.interior), overWidths(kernel, speeds), 0);
}

const unitRate = (kernel: KernelBuilder, first: number, second: number): Scalar =>
  kernel.call('unit_diffusion_rate', kernel.inverseWidths(), first, second);

function diffusionRate(kernel: KernelBuilder, view: View): Scalar {
  const { axes } = kernel.space.grid;
  const rateOf = (a: number, b: number): Scalar =>
    kernel.apply('mul', diffusivityOf(kernel, a, b, view), unitRate(kernel, a, b));
  return kernel.sum(axes.flatMap((a) => axes.map((b) => rateOf(a, b))));
}

/** A drift counts as a wave as far as it outruns the diffusion. */
export const excessDrift = (
  kernel: KernelBuilder,
  view: View = { hasGhosts: true, sizes: initialSizes(kernel) },
): Scalar => kernel.apply('max', 0, kernel.difference(driftRate(kernel, view), diffusionRate(kernel, view)));

/** The arguments of `rate` that follow the cell. */
function derivativesIn(kernel: KernelBuilder, { hasGhosts }: View): [State[], State[][]] {
  const flat = kernel.space.grid.axes.map(() => kernel.zeros());
  return hasGhosts ? derivativesOf(kernel) : [flat, flat.map(() => flat)];
}

/** The response of a user's `rate` to the shortest wave, through its derivatives. */
function derivativeRate(kernel: KernelBuilder, view: View): Scalar {
  const { grid } = kernel.space;
  const [first, second] = derivativesIn(kernel, view);
  const rate = (...derivatives: [State[], State[][]]): State =>
    kernel.call('rate', kernel.cell(), ...derivatives);
  function response(factor: Scalar, at: State, of: (values: State) => State): Matrix {
    const jacobian = jacobianOf(kernel, at, of, kernel.scaled(factor, view.sizes));
    return absoluteEntries(kernel, jacobian, factor);
  }
  const parts = grid.axes.flatMap((a) => [
    response(kernel.inverseSpacing(a), first[a], (slope) => rate(first.with(a, slope), second)),
    ...grid.axes.map((b) =>
      response(unitRate(kernel, a, b), second[a][b], (bend) =>
        rate(first, second.with(a, second[a].with(b, bend))),
      ),
    ),
  ]);
  // A wave equation of second order closes its cycle through the state itself.
  parts.push(absoluteEntries(kernel, sourceJacobian(kernel, view, true)));
  return radiusOf(kernel, summed(kernel, parts));
}

function sourceJacobian(kernel: KernelBuilder, view: View, withRate: boolean): Matrix {
  const derivatives = withRate && derivativesIn(kernel, view);
  function sourceAt(u: State): State {
    const cell = { ...kernel.cell(), u };
    const rate = derivatives ? kernel.call('rate', cell, ...derivatives) : kernel.zeros();
    return kernel.total([...cellSources(kernel, cell), rate]);
  }
  return jacobianOf(kernel, kernel.cell().u, sourceAt, view.sizes);
}

/** Whether the waves between two states may outrun the waves of both states. */
const hasWavesBetween = (space: Workspace): boolean =>
  readsState(space, 'flux', (kernel, cell) => [kernel.call<Scalar>('wave_speed', cell, kernel.axis)]);

/** Whether a kernel that looks at the neighbours of a point can do so at the first ghost points too. */
const hasGhostRoom = ({ grid, setup }: Workspace): boolean => grid.ghost > 1 && !setup.hooks.has('rate');

/** The rate of the waves at the point, and of the waves between it and its neighbours. */
function waveRate(kernel: KernelBuilder, { hasGhosts }: View): Scalar {
  const { grid } = kernel.space;
  const cell = kernel.cell();
  const crossing = kernel.call<Scalar>('wave_rate', cell, kernel.inverseWidths());
  const own = kernel.sum([crossing, slidingRate(kernel)]);
  if (!hasGhosts || !hasWavesBetween(kernel.space)) return own;
  // Each face counts for the point below it, which for the first face is a ghost point, if the survey has room for ghost points.
  const sides = hasGhostRoom(kernel.space) ? [1] : [-1, 1];
  const excesses = grid.axes.map((axis) => {
    const here = kernel.call<Scalar>('wave_speed', cell, axis);
    const speeds = sides.map((side) => {
      const next = kernel.neighbour(axis, side);
      const bound = kernel.greatest([here, kernel.call<Scalar>('wave_speed', next, axis)]);
      return kernel.call<Scalar>('speed_between', cell, next, bound, axis);
    });
    const faces = withRange(grid.interior, axis, -1, grid.size[axis] + 1);
    return kernel.apply('select', kernel.isIn(faces), kernel.difference(kernel.greatest(speeds), here), 0);
  });
  return kernel.sum([own, overWidths(kernel, excesses)]);
}

/** The rates that limit the step. The diffusion does not, where it takes super-time-steps. */
export const limitingRates = (kernel: KernelBuilder, rates: State): State =>
  kernel.space.setup.additive?.superSteps ? rates.with(1, kernel.graph.constant(0)) : rates;

/** The rates of `STEP_LIMITS`, and then the `travel` and the `turning` of a `Courant`, without the parts that are implicit. */
export function stepRates(
  kernel: KernelBuilder,
  view: View = { hasGhosts: false, sizes: initialSizes(kernel) },
): State {
  const { hooks, additive, physics, grid } = kernel.space.setup;
  const [{ graph }, cell] = [kernel, kernel.cell()];
  const isImplicit = (part: Part): boolean => additive?.implicit.includes(part) === true;
  const unless = (part: Part, rate: () => Scalar): Scalar => (isImplicit(part) ? graph.constant(0) : rate());
  const withRate = hooks.has('rate') && !isImplicit('other');
  // Where the sound is implicit, the speed of the flow alone counts.
  const flowSpeeds = (): State => grid.axes.map((axis) => kernel.call<Scalar>('flow_speed', cell, axis));
  const flux = isImplicit('sound')
    ? unless('slow', () => overWidths(kernel, flowSpeeds()))
    : unless('flux', () => waveRate(kernel, view));
  const diffusion = diffusionRate(kernel, view);
  const waves =
    hasDrift(kernel.space) && !isImplicit('parabolic') ? kernel.sum([flux, excessDrift(kernel, view)]) : flux;
  // A sponge need only be stable, which it is for steps twice as long as a wave's.
  const sponges = unless('other', () => kernel.apply('mul', 0.5, spongeRate(kernel)));
  const falling = (): Scalar => kernel.call('falling_rate', cell, kernel.greatest(kernel.inverseWidths()));
  const fall = physics.balance === 'hydrostatic' ? [unless('balanced', falling)] : [];
  const source = isImplicit('cell') ? [] : sourceJacobian(kernel, view, withRate);
  const travel = kernel.call<Scalar>('travel_rate', cell, kernel.inverseWidths());
  const derivatives = withRate ? [derivativeRate(kernel, view)] : [];
  return [
    kernel.greatest([kernel.sum([waves, sponges]), ...fall, ...derivatives]),
    unless('parabolic', () => diffusion),
    unless('cell', () => radiusOf(kernel, source)),
    kernel.apply('min', flux, travel),
    unless('cell', () => kernel.call<Scalar>('turning_rate', source)),
  ];
}

/** The rate of the user's source over the step that has led from an earlier state. It sees a switch that the step has passed. */
function passedRate(kernel: KernelBuilder, previous: Field, sizes: State): Scalar {
  const { grid, timing } = kernel.space.setup;
  const [cell, before] = [kernel.cell(), kernel.read(previous)];
  const rates = cell.u.map((now, v) => {
    const [after, undone] = [now, before[v]].map(
      (value) => kernel.call('source', { ...cell, u: cell.u.with(v, value) })[v],
    );
    return kernel.call<Scalar>('secant_rate', [undone, after], [before[v], now], sizes[v]);
  });
  const rate = kernel.apply('min', kernel.greatest(rates), FASTEST_SWITCH / (timing.end - timing.start));
  return kernel.apply('select', kernel.isIn(grid.interior), rate, 0);
}

/** What `accurate_rate` takes. */
function rateWeights(space: Workspace): number[] {
  const { timing, additive } = space.setup;
  const isAdapted = 'cfl' in timing && timing.isAuto && additive?.explicit.length !== 0;
  return isAdapted ? stabilityOf(space).weights : [1, 1, SOURCE_WEIGHT];
}

/** A CFL number that the user could give in place of `auto`, and whose steps are no longer. */
export function givenCfl(space: Workspace, { cfl }: AdaptiveSteps): number {
  const [waves, decay, source] = rateWeights(space);
  return cfl / Math.max(waves, decay, source / SOURCE_WEIGHT);
}

export interface RateSurvey {
  /** These leave each point's rate in `field`. */
  readonly kernels: readonly Action[];
  /** The first of the kernels, after which a kernel of one point can find this rank's greatest rate. */
  readonly beginning: readonly Action[];
  greatestIn(kernel: KernelBuilder): Scalar;
  readonly box: Box;
  readonly field: Field;
  /** The greatest rate, and then the greatest of each of `STEP_LIMITS`. */
  readonly greatest: Field;
  /** Waits for the kernels, and gives `greatest` over all ranks. */
  read(engine: Backend): Promise<number[]>;
  /** The greatest rate again, but where a rate or the state is not finite, it counts as `HOPELESS`. */
  readonly reviewed: Field;
  /** Whether the ghost points must be set before, and the points of other ranks too. */
  readonly needsGhosts: boolean;
  readonly needsHalos: boolean;
}

/** Looks at this rank's points, and at the first ghost points of the boundaries that bring states of their own. A review needs the `previous` state. */
export function surveyRates(space: Workspace, field: Field, previous: Field): RateSurvey {
  const { grid, zones, split, hooks, timing } = space.setup;
  const needsHalos = hooks.has('rate') || hasDrift(space) || hasWavesBetween(space);
  const hasRoom = !needsHalos || hasGhostRoom(space);
  const brings = grid.axes.map((axis) =>
    zones.some((zone) => zone.axis === axis && !ZONE_TYPES[zone.type].isImage),
  );
  const widened = grown(space.own, (axis) => Number(brings[axis] && hasRoom));
  const box = overlap(widened, split.territory) as Box;
  const latestSizes = space.field('sizes', space.setup.nvars, { place: 'global' });
  const { kernels, results, beginning, resultsIn } = reduce(space, 'step rate', box, (kernel) => {
    if (brings.filter(Boolean).length > 1) kernel.stencil = 'box';
    const sizes = kernel.read(latestSizes);
    const rates = stepRates(kernel, { hasGhosts: true, sizes }).slice(0, STEP_LIMITS.length);
    const rate = kernel.call<Scalar>('accurate_rate', limitingRates(kernel, rates), rateWeights(space));
    kernel.write(field, [rate]);
    const hopeless = HOPELESS / timing.end;
    const isSound = kernel.areFinite([rate, ...kernel.cell().u]);
    // A polynomial has no switch that its slopes at the two ends of a step would not show.
    const canSwitch = reviewsSteps(space.setup) && nonlinearitiesOf(space).some((op) => op !== 'mul');
    const passed = canSwitch ? [kernel.apply('mul', SOURCE_WEIGHT, passedRate(kernel, previous, sizes))] : [];
    const most = kernel.apply('min', kernel.greatest([rate, ...passed]), hopeless);
    const reviewed = kernel.apply('select', isSound, most, hopeless);
    return [rate, ...rates, ...(reviewsSteps(space.setup) ? [reviewed] : [])].map((value) => ['max', value]);
  });
  const actions = buffersOf(kernels).includes(latestSizes.buffer) ? surveySizes(space, box, latestSizes) : [];
  const greatest = componentsOf(results, 0, 1 + STEP_LIMITS.length);
  return {
    kernels: [...actions, ...kernels],
    beginning: [...actions, ...beginning],
    greatestIn: (kernel) => resultsIn(kernel)[0],
    box,
    field,
    greatest,
    async read(engine) {
      const rates = overRanks(split.comm, await readField(engine, greatest), ['max']);
      return rates.map((rate) => (Number.isNaN(rate) ? Infinity : rate));
    },
    reviewed: componentsOf(results, 1 + STEP_LIMITS.length, 1),
    needsGhosts: needsHalos || brings.includes(true),
    needsHalos,
  };
}
