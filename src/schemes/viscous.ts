/** A flux that depends on gradients: on the faces, or in HyPar's two-stage form, at the points. */

import { chunks } from '../arrays.js';
import { shifted } from '../compiler/values.js';
import { CaseError } from '../errors.js';
import { type Cell, inputsUsed, type KernelBuilder, onLine, type State } from '../kernels/builder.js';
import type { Workspace } from '../kernels/workspace.js';
import { CrossDerivatives, derivative, innerDerivative } from './derivatives.js';
import { radialWeights, spreading } from './divergence.js';
import type { Orders, ParabolicTerm } from './faces.js';
import { adiabaticFlux } from './side-fluxes.js';

/** What a slope of the viscous variables along the second axis adds to the flux along the first. */
export function viscousResponse(
  kernel: KernelBuilder,
  cell: Cell,
  slope: State,
  first: number,
  second: number,
): State {
  const still = kernel.space.grid.axes.map(() => kernel.zeros());
  const [sloped, level] = [still.with(second, slope), still].map((gradient) =>
    kernel.call('viscous_flux', cell, gradient, first),
  );
  return kernel.call('minus', sloped, level);
}

export function viscousTerm(space: Workspace): ParabolicTerm {
  const { axes, ndims } = space.grid;
  const { nvars } = space.setup;
  const variables = (kernel: KernelBuilder): State => kernel.call('viscous_variables', kernel.cell());
  const flux = (kernel: KernelBuilder, gradient: readonly State[], shift: number = 0): State =>
    kernel.call('viscous_flux', shifted(kernel.cell(), shift), gradient, kernel.axis);

  const ofInputs = (kernel: KernelBuilder, inputs: State): State => flux(kernel, chunks(inputs, nvars));
  const uses = axes.map((axis) => chunks(inputsUsed(space, axis, ndims * nvars, ofInputs), nvars));
  const wanted = axes.map((axis) =>
    uses[0][axis].map((_, i) => axes.some((sweep) => sweep !== axis && uses[sweep][axis][i])),
  );
  const across = new CrossDerivatives(space, 'viscous derivatives', variables, wanted);

  /** The gradient is taken at the face. The coefficients come from the points, where the state is physical. */
  function onFaces(kernel: KernelBuilder): Orders {
    function fluxOf(slopes: State, onFace: (at: (shift: number) => State) => State): State {
      const gradient = axes.map((axis) =>
        axis === kernel.axis
          ? kernel.scaled(kernel.inverseGap(), slopes)
          : onFace((shift) => shifted(across.along(kernel, axis), shift)),
      );
      return onFace((shift) => flux(kernel, gradient, shift));
    }
    const differences = kernel.differences(variables(kernel), -2, 5);
    const atFace = fluxOf(kernel.each('staggered_derivative', differences), (at) =>
      kernel.call('midpoint_value', [-1, 0, 1, 2].map(at)),
    );
    const high = kernel.call('staggered_flux', onLine(atFace, -1, 3));
    const jumps = differences.map((d) => d[2]);
    const low = fluxOf(jumps, (at) => kernel.call('mean', at(0), at(1)));
    return { high: adiabaticFlux(kernel, high), low: adiabaticFlux(kernel, low) };
  }

  /** The stress round the axis. A user's viscous flux has none. */
  function hoopTerm(kernel: KernelBuilder): State {
    if (!radialWeights(kernel) || space.setup.hooks.has('viscous_flux')) return kernel.zeros();
    const own = kernel.scaled(kernel.inverseSpacing(), derivative(kernel, variables(kernel), 1));
    const gradient = axes.map((axis) => (axis === 0 ? own : across.along(kernel, axis)));
    return spreading(kernel, kernel.zeros(), kernel.call('viscous_hoop_flux', kernel.cell(), gradient));
  }

  const { quirks, spec, parabolic, grid } = space.setup;
  if (!quirks.centredViscosity && parabolic.order <= 4 && grid.ghost >= parabolic.order - 1)
    return { kernels: across.kernels, along: hoopTerm, onFaces };
  if (space.shells) {
    const problem = `under a symmetry, a viscous flux needs ${spec.words.parabolicScheme} 2, or 4 with 3 ghost points.`;
    throw new CaseError(spec.paths.parabolicScheme, problem);
  }
  return {
    kernels: across.kernels,
    along(kernel) {
      const own = kernel.scaled(kernel.inverseSpacing(), innerDerivative(kernel, variables(kernel)));
      const gradient = axes.map((axis) => (axis === kernel.axis ? own : across.along(kernel, axis)));
      return kernel.scaled(kernel.inverseSpacing(), derivative(kernel, flux(kernel, gradient), -1));
    },
  };
}
