/** Keeps the density and the pressure, or the depth, positive. */

import { times } from '../arrays.js';
import type { Scalar } from '../compiler/graph.js';
import { shifted } from '../compiler/values.js';
import { isZero, type KernelBuilder, onLine, type State } from '../kernels/builder.js';
import { canBeDry } from '../kernels/compose.js';
import { weightHalves } from './balance/gravity.js';
import { extremesWithin, levelFlux } from './balance/shores.js';
import { faceShares, hoopFlux, radialWeights, spreading } from './divergence.js';
import type { BalancedFlux } from './faces.js';
import { blend, bySide, type Orders, plusOnBoth, potentialsOf, sourceHalves } from './faces.js';
import { areBounded, scalarFlux, withoutScalars } from './scalars.js';
import { withWallImages } from './side-fluxes.js';

function lowOrderFlux(kernel: KernelBuilder): BalancedFlux {
  if (kernel.setup.physics.dries) return levelFlux(kernel);
  const cells = kernel.cellsOfFace();
  const [below, above] = cells.map((cell) => potentialsOf(kernel, cell));
  const halves = weightHalves(kernel, 'low') ?? sourceHalves(kernel, kernel.between(below, above));
  const own =
    kernel.setup.physics.magnetic === 'cleaned'
      ? kernel.call<State[]>('low_order_sources', ...cells, kernel.axis)
      : [];
  return kernel.call(
    'balanced_flux',
    kernel.call('lax_friedrichs_flux', ...withWallImages(kernel, cells), kernel.axis),
    halves.map((half, side) => kernel.call('plus', half, own[side] ?? kernel.zeros())),
  );
}

/** The point's state after a step of the user's source. The models' own sources change no value that must be positive. */
function afterSource(kernel: KernelBuilder): State {
  const cell = kernel.cell();
  if (!kernel.space.has('source')) return cell.u;
  return kernel.call('after_source', cell.u, kernel.call('source', cell), kernel.step());
}

/** What half steps start from. They leave out the point's own flux, which along a radius spreads out. */
function halfStart(kernel: KernelBuilder, lambda: Scalar): State {
  const loss = spreading(kernel, kernel.call('flux', kernel.cell(), kernel.axis), hoopFlux(kernel));
  if (loss.every(isZero)) return afterSource(kernel);
  const step = kernel.apply('div', lambda, kernel.inverseWidth());
  return kernel.call('combine', afterSource(kernel), step.negatedIf(true), loss);
}

/** The half steps of the point's upper and lower face. */
function halfSteps(kernel: KernelBuilder, lambda: Scalar, { left, right }: BalancedFlux): State[] {
  return [left, shifted(right, -1)].map((flux, i) =>
    kernel.call('half_step', kernel.cell(), halfStart(kernel, lambda), lambda, flux, 1 - 2 * i, kernel.axis),
  );
}

/** The mass flux out of the point through its upper and its lower face. */
const outflows = ({ left, right }: BalancedFlux): State => [left[0], right[0].shifted(-1).negatedIf(true)];

function mostOutflows(kernel: KernelBuilder, lambda: Scalar): State {
  const { u } = kernel.cell();
  return [1, -1].map((by) => kernel.call('most_outflow', u, shifted(u, by), lambda, kernel.axis));
}

const axisLambda = (kernel: KernelBuilder): Scalar =>
  kernel.call('axis_lambda', kernel.cell(), kernel.inverseWidths(), kernel.step(), kernel.axis);

const greatestLambda = (kernel: KernelBuilder): Scalar =>
  kernel.call('greatest_lambda', kernel.inverseWidth(), kernel.step());

/** The part of the high-order flux that both cells of the face can take and stay positive. */
function faceTheta(kernel: KernelBuilder, low: BalancedFlux, high: BalancedFlux): Scalar {
  const [cell, { setup, grid }] = [kernel.cell(), kernel.space];
  const lambda = axisLambda(kernel);
  const [above, below] = [low.left, shifted(low.right, -1)];
  const [inner, outer] = faceShares(kernel);
  const felt = [kernel.scaled(outer, above), kernel.scaled(inner, below)];
  const wholeStep = (): State => kernel.call('whole_step', afterSource(kernel), lambda, ...felt);
  // At a shore, half steps would often fail. One ghost point does not show its own far face.
  const starts = canBeDry(setup) && grid.ghost > 1 ? times(2, wholeStep) : halfSteps(kernel, lambda, low);
  const [highAbove, highBelow] = [high.left, shifted(high.right, -1)];
  const excesses = [kernel.call('minus', highAbove, above), kernel.call('minus', below, highBelow)];
  const [upper, lower] = excesses.map((excess, i) => {
    const theta = kernel.call<Scalar>('cell_theta', cell, lambda, starts[i], excess);
    if (canBeDry(setup)) return theta;
    const masses = [outflows(low), outflows(high), mostOutflows(kernel, lambda)].map((both) => both[i]);
    return kernel.apply('min', theta, kernel.call('outflow_theta', ...masses));
  });
  return kernel.apply('min', upper, lower.shifted(1));
}

/** Whether both cells of the face surely stay positive under all of a flux. */
function keepsPositive(kernel: KernelBuilder, flux: BalancedFlux): Scalar {
  const cell = kernel.cell();
  const keeps = (u: State): Scalar => kernel.call('keeps_margin', cell, u);
  const lambda = greatestLambda(kernel);
  const always = kernel.space.has('source') ? [keeps(afterSource(kernel))] : [];
  const [upper, lower] = halfSteps(kernel, lambda, flux).map((u, i) => {
    const [neighbour, outflow] = [shifted(cell.u, 1 - 2 * i), outflows(flux)[i]];
    const isFilled = kernel.call<Scalar>('leaves_no_hole', cell.u, neighbour, lambda, outflow, kernel.axis);
    return kernel.all([keeps(u), isFilled, ...always]);
  });
  return kernel.all([upper, lower.shifted(1)]);
}

/** Whether both cells of the face surely keep some depth, where a bound is known. The bound holds for the plain flux of a plane grid. */
function keepsDepth(
  kernel: KernelBuilder,
  flux: BalancedFlux,
  viscous: Orders | undefined,
): Scalar | undefined {
  const { ghost } = kernel.setup.interpolation;
  if (ghost < 2 || viscous || radialWeights(kernel)) return undefined;
  const { u } = kernel.cell();
  const [discharges, high] = [onLine(u[1 + kernel.axis], -1, 4), [flux.left[0], flux.right[0]]];
  const loss = kernel.call<Scalar>('greatest_loss', discharges, high, ...extremesWithin(kernel, ghost));
  const cell = [u[0], afterSource(kernel)[0], greatestLambda(kernel)];
  return kernel.all([0, 1].map((by) => kernel.call<Scalar>('keeps_depth', ...shifted(cell, by), loss)));
}

/** The flux on the face above the point, with the viscous flux if that is given, and without it. It is limited if the case asks. */
export function limitedFlux(
  kernel: KernelBuilder,
  unlimited: BalancedFlux,
  viscous: Orders | undefined,
): { total: BalancedFlux; hyperbolic: BalancedFlux } {
  const less = (both: BalancedFlux, part: State = kernel.zeros()): BalancedFlux =>
    bySide((side) => kernel.call('minus', both[side], part));
  if (!kernel.setup.positivity) return { total: less(unlimited, viscous?.high), hyperbolic: unlimited };
  const dries = canBeDry(kernel.setup);
  const [low, high] = [lowOrderFlux(kernel), unlimited].map((both) =>
    bySide((side) => withoutScalars(kernel, both[side])),
  );
  const totals = [less(low, viscous?.low), less(high, viscous?.high)] as const;
  const theta = faceTheta(kernel, ...totals);
  const isOne = dries ? keepsDepth(kernel, high, viscous) : keepsPositive(kernel, totals[1]);
  const blends = [blend(kernel, ...totals, theta, isOne), blend(kernel, low, high, theta, isOne)];
  const carried = scalarFlux(kernel, blends[1].left[0], axisLambda(kernel), afterSource(kernel));
  const [total, hyperbolic] = blends.map((both) => plusOnBoth(kernel, both, carried));
  return { total, hyperbolic };
}

/** The state, with a pressure, a depth or a scalar that only rounding has taken past its bound put right. */
export function withoutRounding(kernel: KernelBuilder, u: State): State {
  const { positivity, physics } = kernel.setup;
  const flow = positivity ? kernel.call('without_rounding', u) : u;
  return physics.scalars ? kernel.call('scalars_without_rounding', flow) : flow;
}

/** For each value that must be positive, whether it is, and then `areBounded`. Water that can dry may have no depth. */
export function arePositive(kernel: KernelBuilder, u: State): State {
  const { space } = kernel;
  if (!space.setup.physics.positives) return [];
  const comparison = canBeDry(space.setup) ? 'lessEqual' : 'less';
  return [
    ...kernel.call('positive_values', u).map((value) => kernel.apply(comparison, 0, value)),
    ...areBounded(kernel, u),
  ];
}
