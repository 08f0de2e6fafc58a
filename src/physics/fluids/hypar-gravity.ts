/** HyPar's gravity, which balances the one atmosphere that its keywords name. */
import { CaseError } from '../../errors.js';
import type { ModelContext, Part } from '../model.js';
import type { Layer } from './atmosphere.js';
import { type Gravity, gravityPart, lineThrough, samplePoints, type Weight } from './gravity.js';

export interface NamedAtmosphere {
  /** The axes along which it varies. */
  readonly axes: readonly number[];
  /** Pressure over density where the potential is zero. */
  readonly rt: number;
  layerAt(index: readonly number[]): Layer;
  readonly scaleOneWave?: boolean;
  /** The upwindings that keep it at rest. */
  readonly upwindings: readonly string[];
}

/** An initial state has the named atmosphere if it departs from that by less than this part. */
const FIT = 1e-3;

function namedPart({ axes, rt, layerAt, scaleOneWave = false }: NamedAtmosphere): Part {
  return {
    shaders: ['models/gas/gravity'],
    constants: { REFERENCE_RT: rt, SCALE_ONE_WAVE: scaleOneWave },
    members: {
      thinning: { axes, at: (index) => 1 / layerAt(index).density },
      pressure_ratio: { axes, at: (index) => layerAt(index).pressure },
    },
  };
}

function fitsInitial({ rt, layerAt }: NamedAtmosphere, gravity: Gravity, context: ModelContext): boolean {
  const fitsAlong = (point: readonly number[], axis: number): boolean => {
    const { density, pressure } = lineThrough(point, axis, gravity, context);
    const ratios = density.flatMap((value, i) => {
      const layer = layerAt(point.with(axis, i));
      return [(rt * value) / layer.density, pressure[i] / layer.pressure];
    });
    return ratios.every((ratio) => Math.abs(ratio / ratios[0] - 1) < FIT);
  };
  return samplePoints(context).some((point) => gravity.axes.every((axis) => fitsAlong(point, axis)));
}

function checkNamed(
  { layerAt, upwindings }: NamedAtmosphere,
  upwinding: string,
  context: ModelContext,
): void {
  const { grid, upwinds } = context;
  const otherwise = 'or leave out match_hypar.';
  if (upwinds && !upwindings.includes(upwinding)) {
    const problem = `upwinding ${upwinding} does not balance HyPar's gravity.`;
    throw new CaseError('physics.upwinding', `${problem} Choose ${upwindings.join(' or ')}, ${otherwise}`);
  }
  if (![grid.interior.start, grid.size].every((index) => layerAt(index).pressure > 0)) {
    const problem = 'the grid reaches above the top of this atmosphere.';
    throw new CaseError('physics.HB', `${problem} Check gravity, rho_ref and p_ref, ${otherwise}`);
  }
}

/** HyPar's gravity where a case matches HyPar and that gives a right solution, and otherwise the general one. */
export function weightOf(
  gravity: Gravity,
  named: NamedAtmosphere,
  upwinding: string,
  context: ModelContext,
): Weight {
  const { matchHyPar, keepsQuirk, periodic, zones, upwinds, hasBody, grid } = context;
  if (gravity.axes.length === 0) return namedPart(named);
  const general = (): Weight => ({ ...gravityPart(gravity, context), stored: namedPart(named) });
  const isBeyondHyPar = (hasBody && grid.ndims < 3) || zones.some(({ type }) => type === 'non-reflecting');
  if (!matchHyPar || isBeyondHyPar) return general();
  const faults = {
    'gravity along a periodic axis loses mass':
      !gravity.isPeriodic && gravity.axes.some((axis) => periodic[axis]),
    'gravity balances another atmosphere than the initial one': !fitsInitial(named, gravity, context),
    'this upwinding does not balance gravity': upwinds && !named.upwindings.includes(upwinding),
    "a body's wall does not balance gravity": hasBody,
  };
  const [fault] = Object.entries(faults).find(([, holds]) => holds) ?? [];
  if (fault && !keepsQuirk('physics.gravity', fault)) return general();
  checkNamed(named, upwinding, context);
  return namedPart(named);
}
