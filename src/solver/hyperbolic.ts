/** The flux difference along one axis, and the sources that must be discretised like it to balance it. */
import { chunks } from '../arrays.js';
import { shifted } from '../compiler/values.js';
import type { Outflow } from './conservation.js';
import { type AtFace, interpolateCompactly, interpolateExplicitly, type Quantity } from './interpolation.js';
import { inputsUsed, type Pass, type State } from './pass.js';

/** The derivative at the current point of a value given on the face above it. */
export function acrossFaces(pass: Pass, above: State): State {
  return pass.call('face_difference', shifted(above, -1), above, pass.inverseSpacing());
}

/** The flux, the state, and then the potentials of the balanced source. */
function quantitiesOf(pass: Pass): Quantity[] {
  const cell = pass.cell();
  const flux = pass.call('flux', cell, pass.axis);
  const potentials = pass.space.defines('potentials')
    ? pass.call<State[]>('potentials', cell, pass.axis)
    : [];
  return [
    { values: flux, guide: flux },
    { values: pass.call('balanced_state', cell), guide: cell.u },
    ...potentials.map((values) => ({ values, guide: flux })),
  ];
}

function faceFlux(pass: Pass, [[f_left, f_right], [u_left, u_right]]: AtFace): State {
  const left = pass.cell();
  return pass.call('upwind', { left, right: shifted(left, 1), f_left, f_right, u_left, u_right }, pass.axis);
}

function balancedSource(pass: Pass, [, , ...potentials]: AtFace): State {
  if (potentials.length === 0) return pass.zeros();
  const slopes = potentials.map((sides) => acrossFaces(pass, pass.call('mean', ...sides)));
  return pass.call('balanced_source', pass.cell(), slopes, pass.axis);
}

function interpolate(pass: Pass): AtFace {
  const { space } = pass;
  const quantities = quantitiesOf(pass);
  if (!space.defines('compact_row')) return interpolateExplicitly(pass, quantities);
  const { nvars } = space.setup;
  const used = inputsUsed(space, pass.axis, 2 * nvars * quantities.length, (probe, inputs) => {
    const atFace = chunks(chunks(inputs, nvars), 2);
    return [...faceFlux(probe, atFace), ...balancedSource(probe, atFace)];
  });
  return interpolateCompactly(pass, quantitiesOf, used);
}

/** The rates of change that the flux and the balanced source along the pass's axis give. */
export function hyperbolicRates(pass: Pass, outflow: Outflow | undefined): { flux: State; source: State } {
  if (!pass.space.defines('flux')) return { flux: pass.zeros(), source: pass.zeros() };
  const atFace = interpolate(pass);
  const [bold, cell] = [faceFlux(pass, atFace), pass.cell()];
  const flux = pass.space.setup.solver.positivity
    ? pass.call('limit_flux', bold, cell, shifted(cell, 1), pass.step(), pass.axis)
    : bold;
  outflow?.record(pass, flux);
  return { flux: pass.call('scaled', -1, acrossFaces(pass, flux)), source: balancedSource(pass, atFace) };
}
