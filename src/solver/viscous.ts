/** The divergence of a flux that depends on gradients: HyPar's two-stage form. */
import { chunks } from '../arrays.js';
import { CrossDerivatives, derivative, innerDerivative } from './derivatives.js';
import { inputsUsed, type Pass, type State } from './pass.js';
import type { Term } from './rates.js';
import type { Workspace } from './workspace.js';

export function viscousTerm(space: Workspace): Term {
  const { axes, ndims } = space.grid;
  const { nvars } = space.setup;
  const variables = (pass: Pass): State => pass.call('viscous_variables', pass.cell());
  const flux = (pass: Pass, gradient: readonly State[]): State =>
    pass.call('viscous_flux', pass.cell(), gradient, pass.axis);

  const uses = axes.map((axis) =>
    chunks(
      inputsUsed(space, axis, ndims * nvars, (pass, inputs) => flux(pass, chunks(inputs, nvars))),
      nvars,
    ),
  );
  const wanted = axes.map((axis) =>
    uses[0][axis].map((_, i) => axes.some((sweep) => sweep !== axis && uses[sweep][axis][i])),
  );
  const across = new CrossDerivatives(space, variables, wanted);
  return {
    kernels: across.kernels,
    along(pass) {
      const own = pass.call('scaled', pass.inverseSpacing(), innerDerivative(pass, variables(pass)));
      const gradient = axes.map((axis) => (axis === pass.axis ? own : across.along(pass, axis)));
      return pass.call('scaled', pass.inverseSpacing(), derivative(pass, flux(pass, gradient), -1));
    },
  };
}
