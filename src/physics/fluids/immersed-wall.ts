/** The wall of a body that is immersed in a gas. */
import type { Wall } from '../../spec/equations.js';
import type { Feature, ModelContext } from '../model.js';

/** How far the body has appeared at a time. */
function rampAt({ ramp }: Wall, time: number): number {
  if (!ramp) return 1;
  const progress = time / ramp.duration;
  if (ramp.kind === 'logistic') return 1 / (1 + Math.exp((ramp.duration / ramp.width) * (0.5 - progress)));
  return ramp.kind === 'linear' ? progress : 0;
}

export function immersedWall(wall: Wall, { spec, faults }: ModelContext): Feature {
  const { ramp, isothermal, surfaceData, slips } = wall;
  const outlasts = ramp?.kind === 'linear' && spec.timing.end > ramp.duration;
  const most = outlasts && faults.meets('risingRamp', spec.paths.ramp) ? Infinity : 1;
  if (surfaceData) faults.meets('surfaceGradients', spec.paths.surfaceData);
  const partAt = (time: number): number => Math.min(most, rampAt(wall, time));
  return {
    shaders: ['models/gas/immersed'],
    constants: { WALL_TEMPERATURE: isothermal?.temperature ?? 0, WALL_TOLERANCE: isothermal?.tolerance ?? 1 },
    immersed: { ramp: partAt, surfaceData, isRamped: ramp !== undefined, slips },
  };
}
