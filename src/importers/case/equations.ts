/** The equations that the model's name and its keywords ask for. */

import type { OptionTable } from '../../input/options.js';
import { MODELS } from '../../physics/index.js';
import type { Equations } from '../../spec/equations.js';
import type { Flux } from '../../spec/space.js';
import { forDifferences } from '../../spec/space.js';
import type { Reading } from './reading.js';
import { LEFTOVER, type Section, without } from './section.js';

function explainPhysics({ given, solver, shape }: Reading, physics: Section<OptionTable>): void {
  const model = physics.peek;
  const isGas = MODELS[solver.values.model].family === 'gas';
  const hasBody = Boolean(given.body || given.shapes?.length);
  if (isGas && !(Number(model.Re) > 0)) {
    physics.ignore(['Pr', 'Minf'], without('a positive Re, so the gas is inviscid'), { switch: 'Re' });
    if (given.origin && !given.wgsl?.length)
      solver.ignore(
        ['par_space_type', 'par_space_scheme'],
        'in a gas without viscosity. Leave it out.',
        LEFTOVER,
      );
  }
  if (![model.gravity].flat().some(Boolean))
    physics.ignore(['rho_ref', 'p_ref', 'HB'], without('gravity'), { switch: 'gravity', isLeftover: true });
  if (isGas)
    physics.ignore(
      ['R'],
      'in this model, whose temperature is pressure over density. Leave it out.',
      LEFTOVER,
    );
  if (!hasBody) {
    const wall = [
      'ib_wall_type',
      'ib_slip',
      'ib_T_tolerance',
      'ib_ramp_time',
      'ib_ramp_width',
      'ib_ramp_type',
    ];
    physics.ignore(wall, without('an immersed body'));
    physics.ignore(['ib_surface_data'], without('an immersed body'), LEFTOVER);
  }
  if (!(given.body && shape.ndims === 3) && model.ib_surface_data === true)
    physics.ignore(
      ['ib_surface_data'],
      'without facets on three axes. For the force, use a history.',
      LEFTOVER,
    );
  if (Number(model.ib_ramp_time) <= 0 && !physics.has('ib_ramp_time'))
    physics.ignore(['ib_ramp_type', 'ib_ramp_width'], without('a positive ib_ramp_time'));
  if (model.ib_ramp_type !== 'smoothed_slab')
    physics.ignore(['ib_ramp_width'], without('ib_ramp_type smoothed_slab'), LEFTOVER);
  if (![model.ib_wall_type].flat().includes('isothermal'))
    physics.ignore(['ib_T_tolerance'], without('ib_wall_type isothermal'), LEFTOVER);
  if (model.coriolis_beta === 0)
    physics.ignore(['coriolis_D'], without('coriolis_beta'), { switch: 'coriolis_beta', isLeftover: true });
  if (!given.fields?.topography) physics.ignore(['topography_type'], without('a topography'));
}

export function equationsOf(reading: Reading, physics: Section<OptionTable>, flux: Flux): Equations {
  explainPhysics(reading, physics);
  const stray = ['upwinding', 'centered_flux'].find(
    (name) => name in physics.peek && physics.isChanged(name),
  );
  if (stray && flux.kind !== 'differences') throw forDifferences(`physics.${stray}`, stray);
  return { model: reading.solver.values.model, keywords: { ...physics.values } };
}
