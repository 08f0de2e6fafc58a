/** Finds reaction fronts that are too thin for the grid, and so move at a wrong speed. */
import type { Scalar } from '../compiler/graph.js';
import type { Struct } from '../compiler/values.js';
import type { Action } from '../kernels/actions.js';
import { type Cell, isZero, type KernelBuilder, type State } from '../kernels/builder.js';
import type { Field } from '../kernels/field.js';
import { type Totals, totalsOf } from '../kernels/totals.js';
import type { Workspace } from '../kernels/workspace.js';
import { diffusedAt } from '../schemes/diffusion.js';
import type { Discretisation } from './discretisation.js';
import { absolute, jacobianOf, nonlinearitiesOf } from './time/jacobians.js';
import { viscousFluxTo } from './time/step-rate.js';

/** The two sides of a front are taken so many points from its middle. */
const HALF_WIDTH = 3;

export interface Fronts {
  readonly actions: readonly Action[];
  /** At each point, the Damköhler number of a front that is too thin, or 0. */
  readonly field: Field;
  /** The most cells by which such a front may drift in unit time; and the points in such fronts, less any that a shock leads. */
  readonly totals: Totals<{ speed: number; votes: number }>;
}

/** For each variable, the rate at which it diffuses across a cell, midway between two states. */
function diffusionRates(kernel: KernelBuilder, below: State, above: State, axis: number): State {
  const { space } = kernel;
  const cell = { ...kernel.cell(), u: kernel.call('mean', below, above) };
  function diffused(u: State): State {
    const direct = diffusedAt(kernel, { ...cell, u }, axis, axis);
    return space.has('viscous_flux')
      ? kernel.call('plus', direct, viscousFluxTo(kernel, cell, u, axis, axis))
      : direct;
  }
  const jacobian = jacobianOf(kernel, cell.u, diffused, absolute(kernel, cell.u));
  const inverse = kernel.inverseSpacing(axis);
  const diagonal = jacobian.map((column, v) => kernel.apply('abs', column[v]));
  return kernel.scaled(kernel.apply('mul', inverse, inverse), diagonal);
}

/** `field` must not be needed between steps. */
export function frontsOf(given: Workspace, discretisation: Discretisation, field: Field): Fronts | undefined {
  const spreads = given.has('flux', 'laplacian_of', 'diffused', 'viscous_flux');
  if (!spreads || nonlinearitiesOf(given).length === 0) return undefined;
  const space = discretisation.measuring;
  const { grid } = space;
  const totals = totalsOf(space, 'fronts', (kernel) => {
    const cell = kernel.cell();
    const sides = grid.axes.map((axis) =>
      [-1, 1].map((side) => kernel.neighbour(axis, side * Math.min(HALF_WIDTH, grid.ghost))),
    );
    const conserved = kernel.call('source', cell).map((rate) => Number(isZero(rate)));
    const jumps = sides.map(([below, above]) =>
      kernel.call<Scalar>('squared_jump', below.u, above.u, conserved),
    );
    const canBeLed = space.has('flux') && conserved.includes(1);
    const isFluid = discretisation.immersion ? [kernel.isSet(discretisation.immersion.mask)] : [];

    function along([below, above]: Cell[], axis: number): State {
      const inverse = kernel.inverseSpacing(axis);
      const speeds = [below, above].map((side) => kernel.call<Scalar>('wave_speed', side, axis));
      const jumpSpeeds = space.has('flux') ? kernel.call('jump_speeds', below, above, axis) : kernel.zeros();
      const [damkohler, drift] = kernel.call(
        'front_drift',
        kernel.call<Struct>('runaway_of', cell, below.u, above.u),
        kernel.scaled(inverse, jumpSpeeds),
        diffusionRates(kernel, below.u, above.u, axis),
        kernel.apply('mul', kernel.greatest(speeds), inverse),
      );
      const across = kernel.greatest([kernel.graph.constant(0), ...jumps.toSpliced(axis, 1)]);
      const [isOblique, isLed] = canBeLed
        ? [
            kernel.call<Scalar>('is_oblique_shock', jumps[axis], across),
            kernel.call<Scalar>('is_led_by_shock', below, above, conserved, axis),
          ]
        : kernel.zeros(2);
      const isThin = kernel.all([...isFluid, kernel.apply('less', 0, drift), kernel.apply('not', isOblique)]);
      const isWrong = kernel.all([isThin, kernel.apply('not', isLed)]);
      return [
        ...[damkohler, drift].map((value) => kernel.apply('select', isWrong, value, 0)),
        kernel.apply('select', isThin, kernel.apply('select', isLed, -1, 1), 0),
      ];
    }
    const found = sides.map(along);
    const [damkohler, drift] = [0, 1].map((k) => kernel.greatest(found.map((one) => one[k])));
    kernel.write(field, [damkohler]);
    return { speed: ['max', drift], votes: ['add', kernel.sum(found.map((one) => one[2]))] };
  });
  return { actions: discretisation.measured(totals.kernels), field, totals };
}
