/** The wall of a body that is immersed in a gas. */
import { flag, oneOf, POSITIVE, type Resolved, real, tagged } from '../../input/options.js';
import type { ModelContext, Part, Physics } from '../model.js';

/** How far the body has appeared, from the time over `ib_ramp_time`, and that over `ib_ramp_width`. */
const RAMPS = {
  linear: (progress: number) => progress,
  smoothed_slab: (progress: number, steepness: number) => 1 / (1 + Math.exp(steepness * (0.5 - progress))),
  no_ib: () => 0,
};

export const WALL_OPTIONS = {
  ib_wall_type: tagged(['adiabatic', 'isothermal'], { isothermal: POSITIVE }),
  ib_slip: flag(false),
  ib_T_tolerance: real(5, { least: 1 }),
  ib_ramp_time: real(-1),
  ib_ramp_width: real(0.05, POSITIVE),
  ib_ramp_type: oneOf(['linear', 'smoothed_slab', 'no_ib'], 'linear'),
  ib_surface_data: flag(true),
};

export function immersedWall(
  physics: Resolved<typeof WALL_OPTIONS>,
  { endTime, keepsQuirk, grid }: ModelContext,
): Part & Pick<Physics, 'immersed'> {
  const { ib_ramp_time: duration, ib_ramp_type: type } = physics;
  const [, temperature = 0] = physics.ib_wall_type;
  const outlasts = type === 'linear' && duration > 0 && endTime > duration;
  const most =
    outlasts && keepsQuirk('physics.ib_ramp_time', 'the linear ramp goes on rising past 1.') ? Infinity : 1;
  const surfaceData = physics.ib_surface_data && grid.ndims === 3;
  if (surfaceData)
    keepsQuirk('physics.ib_surface_data', 'gradients in the surface data are up to 3 times too large.');
  const ramp = (time: number): number =>
    duration > 0 ? Math.min(most, RAMPS[type](time / duration, duration / physics.ib_ramp_width)) : 1;
  return {
    shaders: ['models/gas/immersed'],
    constants: { WALL_TEMPERATURE: temperature, WALL_TOLERANCE: physics.ib_T_tolerance },
    immersed: { ramp, surfaceData, isRamped: duration > 0, slips: physics.ib_slip },
  };
}
