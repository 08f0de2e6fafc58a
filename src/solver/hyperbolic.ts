/** The flux difference along one axis, and the sources that must be discretised like it to balance it. */
import { shifted } from '../compiler/values.js';
import type { Outflow } from './conservation.js';
import { acrossFaces, type FaceTerms } from './faces.js';
import { finiteDifferences } from './finite-differences.js';
import { energyStable, finiteVolumes } from './finite-volumes.js';
import type { Pass, State } from './pass.js';

function faceTerms(pass: Pass): FaceTerms {
  if (pass.space.defines('pair_flux')) return energyStable(pass);
  return pass.space.defines('riemann_flux') ? finiteVolumes(pass) : finiteDifferences(pass);
}

/** The rates of change that the flux and the balanced source along the pass's axis give. */
export function hyperbolicRates(pass: Pass, outflow: Outflow | undefined): { flux: State; source: State } {
  if (!pass.space.defines('flux')) return { flux: pass.zeros(), source: pass.zeros() };
  const [{ flux: bold, source }, cell] = [faceTerms(pass), pass.cell()];
  const flux = pass.space.setup.solver.positivity
    ? pass.call('limit_flux', bold, cell, shifted(cell, 1), pass.step(), pass.axis)
    : bold;
  outflow?.record(pass, flux);
  return { flux: pass.call('scaled', -1, acrossFaces(pass, flux)), source };
}
