/** HyPar's gravity, which balances the one atmosphere that the case names, and the choice between it and the general method. */

import { dot, sum } from '../../arrays.js';
import { CaseError } from '../../errors.js';
import type { Grid, Index } from '../../mesh/grid.js';
import type { Gas, HyParAtmosphere } from '../../spec/equations.js';
import { type Feature, type ModelContext, upwinds } from '../model.js';
import { type AirRatios, isothermal, stratified } from './atmosphere.js';
import { hydrostaticGravity, lineThrough, type Pull, pullOf, samplePoints } from './gravity.js';

type LayerAt = (index: Index) => AirRatios;

/** The upwindings that keep the atmosphere at rest, on one, two and three axes. */
const BALANCING = [['roe', 'llf-char'], ['roe', 'llf-char', 'rusanov'], ['rusanov']];

/** An initial state has the named atmosphere if it departs from that by less than this part. */
const FIT = 1e-3;

function layersOf({ gravity, equationOfState }: Gas, atmosphere: HyParAtmosphere, grid: Grid): LayerAt {
  const air = { gamma: equationOfState.gamma, rt: atmosphere.rt };
  if (!gravity || atmosphere.kind === 'weightless') return () => isothermal(air, 0);
  if (gravity.kind === 'sine')
    return ([i]) => isothermal(air, -Math.sin(2 * Math.PI * grid.x(0, i)) / (2 * Math.PI));
  return (index) => {
    const position = index.map((i, axis) => grid.x(axis, grid.mirrored(axis, i)));
    const potential = dot(gravity.vector, position);
    if (atmosphere.kind !== 'stratified') return isothermal(air, potential);
    const frequency = atmosphere.bruntVaisala;
    return stratified(air, potential, frequency && (frequency / sum(gravity.vector)) ** 2);
  };
}

function fitsInitial(rt: number, layerAt: LayerAt, pull: Pull, context: ModelContext): boolean {
  const fitsAlong = (point: Index, axis: number): boolean => {
    const { density, pressure } = lineThrough(point, axis, pull, context);
    const ratios = density.flatMap((value, i) => {
      const layer = layerAt(point.with(axis, i));
      return [(rt * value) / layer.density, pressure[i] / layer.pressure];
    });
    return ratios.every((ratio) => Math.abs(ratio / ratios[0] - 1) < FIT);
  };
  return samplePoints(context).some((point) => pull.axes.every((axis) => fitsAlong(point, axis)));
}

/** Whether the case takes HyPar's method: where that gives a right solution, or where the case keeps its faults. */
function takesHyPars(gas: Gas, rt: number, layerAt: LayerAt, context: ModelContext): boolean {
  const { spec, grid, periodic, zones, faults } = context;
  if ((spec.body && grid.ndims < 3) || zones.some(({ type }) => type === 'non-reflecting')) return false;
  const [balancing, upwinding] = [BALANCING[grid.ndims - 1], gas.upwinding.replace('-split', '')];
  const pull = pullOf(gas);
  const isUnbalanced = upwinds(context) && !balancing.includes(upwinding);
  const troubles = {
    'gravity along a periodic axis loses mass': !pull.isPeriodic && pull.axes.some((axis) => periodic[axis]),
    'gravity balances another atmosphere than the initial one': !fitsInitial(rt, layerAt, pull, context),
    'this upwinding does not balance gravity': isUnbalanced,
    "a body's wall does not balance gravity": spec.body,
  };
  const [trouble] = Object.entries(troubles).find(([, holds]) => holds) ?? [];
  if (trouble && !faults.meets('otherAtmosphere', spec.paths.gravity, trouble)) return false;
  const otherwise = `or leave out ${spec.words.quirks}.`;
  if (isUnbalanced) {
    const problem = `upwinding ${upwinding} does not balance HyPar's gravity.`;
    throw new CaseError(spec.paths.upwinding, `${problem} Choose ${balancing.join(' or ')}, ${otherwise}`);
  }
  if ([grid.interior.start, grid.size].every((index) => layerAt(index).pressure > 0)) return true;
  const remedy = `Check ${spec.words.gravity}, and the reference density and pressure, ${otherwise}`;
  throw new CaseError(spec.paths.atmosphere, `the grid reaches above the top of this atmosphere. ${remedy}`);
}

export function gasGravity(gas: Gas, context: ModelContext): Feature | undefined {
  const [{ atmosphere, gravity, upwinding }, pull] = [gas, pullOf(gas)];
  const pulls = pull.axes.length > 0;
  if (!atmosphere) return pulls ? hydrostaticGravity(pull, context) : undefined;
  const layerAt = layersOf(gas, atmosphere, context.grid);
  if (pulls && !takesHyPars(gas, atmosphere.rt, layerAt, context)) return hydrostaticGravity(pull, context);
  const axes = gravity?.kind === 'sine' ? [0] : pull.axes;
  return {
    shaders: ['models/gas/gravity'],
    balance: 'potentials',
    constants: {
      REFERENCE_RT: pulls ? atmosphere.rt : 0,
      SCALE_ONE_WAVE: upwinding === 'llf-char' && context.grid.ndims > 1,
    },
    members: {
      inverse_density: { axes, at: (index) => 1 / layerAt(index).density },
      pressure_ratio: { axes, at: (index) => layerAt(index).pressure },
    },
  };
}
