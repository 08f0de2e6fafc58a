/** HyPar's way: the flux and the state are interpolated to a face from both sides, and the model upwinds. */
import { chunks } from '../../arrays.js';
import { shifted } from '../../compiler/values.js';
import { inputsUsed, type KernelBuilder } from '../kernels/builder.js';
import { balancedSource, type FaceTerms, potentialsOf, withCarbuncleFix } from './faces.js';
import { type AtFace, interpolateCompactly, interpolateExplicitly, type Quantity } from './interpolation.js';

/** The flux, the state, and then the potentials of the balanced source. */
function quantitiesOf(kernel: KernelBuilder): Quantity[] {
  const cell = kernel.cell();
  const flux = kernel.call('flux', cell, kernel.axis);
  return [
    { values: flux, guide: flux },
    { values: kernel.call('balanced_state', cell), guide: cell.u },
    ...potentialsOf(kernel, cell).map((values) => ({ values, guide: flux })),
  ];
}

function termsOf(kernel: KernelBuilder, atFace: AtFace): FaceTerms {
  const [[f_left, f_right], [u_left, u_right], ...potentials] = atFace;
  const left = kernel.cell();
  const face = { left, right: shifted(left, 1), f_left, f_right, u_left, u_right };
  const scale = kernel.call('dissipation_scale', face, kernel.axis);
  const jump = kernel.call('times', scale, kernel.call('jump', face));
  const flux = withCarbuncleFix(kernel, kernel.call('upwind', face, kernel.axis), face, jump);
  const onFace = potentials.map((sides) => kernel.call('mean', ...sides));
  return { flux, ...balancedSource(kernel, onFace) };
}

export function finiteDifferences(kernel: KernelBuilder): FaceTerms {
  const { space } = kernel;
  const quantities = quantitiesOf(kernel);
  if (!space.defines('compact_row')) return termsOf(kernel, interpolateExplicitly(kernel, quantities));
  const { nvars } = space.setup;
  const used = inputsUsed(space, kernel.axis, 2 * nvars * quantities.length, (probe, inputs) =>
    Object.values(termsOf(probe, chunks(chunks(inputs, nvars), 2))).flat(2),
  );
  return termsOf(kernel, interpolateCompactly(kernel, quantitiesOf, used));
}
