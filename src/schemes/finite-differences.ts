import type { Scalar } from '../compiler/graph.js';
import { type Struct, shifted } from '../compiler/values.js';
import { namesOf } from '../input/options.js';
import type { Cell, KernelBuilder, State } from '../kernels/builder.js';
import { onLine } from '../kernels/builder.js';
import type { Workspace } from '../kernels/workspace.js';
import type { Part } from '../spec/time/parts.js';
import { type Departure, departure, onFace, withWeightExcess } from './balance/gravity.js';
import { balancedSource, type FaceTerms, potentialsOf, withCarbuncleFix } from './faces.js';
import { type AtFace, interpolate } from './interpolation.js';

/** A flux that is interpolated and upwinded by itself. */
export interface UpwindedFlux {
  at(kernel: KernelBuilder, cell: Cell): State;
  upwinded(kernel: KernelBuilder, face: Struct): State;
}

/** The state that the sound is linearised about, on the left and on the right of the face. */
const referencesOf = (kernel: KernelBuilder): State[] => onLine(kernel.read(kernel.space.reference), 0, 2);

/** Where div B is cleaned, this gives the flux the normal field that the cleaning sees. */
function normalFieldFlux(kernel: KernelBuilder, face: Struct): State {
  const { space, axis } = kernel;
  if (space.setup.physics.magnetic !== 'cleaned') return kernel.zeros();
  const normal = kernel.call<Scalar>('solenoidal', kernel.cell().u, axis);
  const [differences] = kernel.differences([normal], -2, 5);
  const excess = kernel.call<Scalar>('central_excess', differences, space.setup.interpolation.order);
  return kernel.call('normal_field_flux', face, excess, axis);
}

export const FLUXES: Readonly<Record<'flux' | 'sound' | 'slow', UpwindedFlux>> = {
  flux: {
    at: (kernel, cell) => kernel.call('flux', cell, kernel.axis),
    upwinded(kernel, face) {
      const scale = kernel.call('dissipation_scale', face, kernel.axis);
      const jump = kernel.call('times', scale, kernel.call('jump', face));
      const flux = kernel.call('upwind', face, kernel.axis);
      return withCarbuncleFix(kernel, kernel.call('plus', flux, normalFieldFlux(kernel, face)), face, jump);
    },
  },
  sound: {
    at: (kernel, cell) => kernel.call('sound_flux', cell, referencesOf(kernel)[0], kernel.axis),
    upwinded: (kernel, face) => kernel.call('sound_upwind', face, referencesOf(kernel), kernel.axis),
  },
  slow: {
    at: (kernel, cell) => kernel.call('minus', FLUXES.flux.at(kernel, cell), FLUXES.sound.at(kernel, cell)),
    upwinded: (kernel, face) => kernel.call('slow_upwind', face, referencesOf(kernel), kernel.axis),
  },
};

/** At rest, the sound has all of the flux. */
const holdsPressure = (flux: UpwindedFlux): boolean => flux !== FLUXES.slow;

type Signed = readonly (readonly [UpwindedFlux, number])[];

/** The fluxes that make up some parts. Where the model cannot upwind the slow part, that is the whole less the sound. */
function fluxesOf(space: Workspace, parts: readonly Part[]): Signed {
  const [flux, sound, slow] = namesOf(FLUXES).map((part) => Number(parts.includes(part)));
  const apart = space.setup.physics.splitsFlux ? [0, flux + sound, flux + slow] : [flux, sound, slow];
  const signs = space.setup.physics.upwindsSlow ? apart : [flux + slow, sound - slow, 0];
  return Object.values(FLUXES).flatMap((one, i) => (signs[i] ? [[one, signs[i]] as const] : []));
}

/** The fluxes, the state, and then the potentials of the balanced source. In HyPar, the whole flux guides its parts. */
function quantitiesOf(kernel: KernelBuilder, fluxes: Signed): Departure[] {
  const { setup, frozen } = kernel.space;
  const [cell, guiding] = [kernel.cell(), kernel.cell(frozen)];
  const guide = FLUXES.flux.at(kernel, guiding);
  const state = departure(kernel, { values: kernel.call('balanced_state', cell), guide: guiding.u }, 'state');
  const has = (flux: UpwindedFlux): boolean => fluxes.some(([one]) => one === flux);
  const isApart = has(FLUXES.sound) && !has(FLUXES.flux) && !setup.quirks.separateSoundWeights;
  return [
    ...fluxes.map(([flux]) => {
      const quantity = { values: flux.at(kernel, cell), guide, isFlux: true };
      if (holdsPressure(flux)) return departure(kernel, { ...quantity, isStiff: isApart }, 'flux');
      return setup.quirks.separateSoundWeights ? quantity : { ...quantity, guide: flux.at(kernel, guiding) };
    }),
    { ...state, isStiff: isApart && !has(FLUXES.slow) },
    ...potentialsOf(kernel, cell).map((values) => ({ values, guide, isFlux: true })),
  ];
}

function termsOf(kernel: KernelBuilder, fluxes: Signed, interpolated: AtFace): FaceTerms {
  const atFace = quantitiesOf(kernel, fluxes).map((quantity, i) => onFace(kernel, quantity, interpolated[i]));
  const [[u_left, u_right], ...potentials] = atFace.slice(fluxes.length);
  const left = kernel.cell();
  const upwinded = fluxes.map(([flux, sign], i) => {
    const [f_left, f_right] = atFace[i];
    const face = { left, right: shifted(left, 1), f_left, f_right, u_left, u_right };
    const one = flux.upwinded(kernel, face);
    return kernel.scaled(sign, holdsPressure(flux) ? withWeightExcess(kernel, one) : one);
  });
  const means = potentials.map((sides) => kernel.call('mean', ...sides));
  return { flux: kernel.total(upwinded), ...balancedSource(kernel, means) };
}

export function finiteDifferences(kernel: KernelBuilder, parts: readonly Part[]): FaceTerms {
  const fluxes = fluxesOf(kernel.space, parts);
  const formula = (probe: KernelBuilder, atFace: AtFace): State =>
    Object.values(termsOf(probe, fluxes, atFace)).flat(2);
  const interpolated = interpolate(kernel, (on) => quantitiesOf(on, fluxes), formula);
  return termsOf(kernel, fluxes, interpolated);
}
