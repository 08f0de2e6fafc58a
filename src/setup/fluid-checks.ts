/** Refuses the scalars, the body and the boundaries of a fluid that the rest of its case could not serve. */

import { chunks, sum } from '../arrays.js';
import { CaseError } from '../errors.js';
import { oneSidedAxis } from '../geometry/periodic.js';
import type { Zone } from '../spec/boundaries/coverage.js';
import { parametersOf, type VaryingName } from '../spec/boundaries/zone-types.js';
import type { PassiveScalar } from '../spec/equations.js';
import type { Setup } from './setup.js';

/** Values that have passed through a product and a quotient may miss a bound by this part of it. */
const ROUNDING = 1e-12;

/** The concentrations that a zone brings in, if it does. */
function inflowOf(
  { type, values, scalars }: Pick<Zone, 'type' | 'values' | 'scalars'>,
  count: number,
): readonly number[] | undefined {
  if (parametersOf(type).includes('scalars')) return scalars ?? Array(count).fill(0);
  return values && values[0] > 0 ? values.slice(-count).map((amount) => amount / values[0]) : undefined;
}

function faultOfInflow(given: readonly number[], scalars: readonly PassiveScalar[]): string | undefined {
  if (given.length !== scalars.length)
    return `scalars needs ${scalars.length} numbers, but has ${given.length}.`;
  const wrong = scalars.findIndex(
    ({ bounds: [low, high] }, k) =>
      given[k] < low - ROUNDING * Math.abs(low) || given[k] > high + ROUNDING * Math.abs(high),
  );
  if (wrong >= 0)
    return `${scalars[wrong].name} is ${given[wrong]} here, which is outside its bounds, ${scalars[wrong].bounds.join(' and ')}.`;
  const species = given.filter((_, k) => scalars[k].isSpecies);
  const total = sum(species);
  return species.length > 0 && Math.abs(total - 1) > 1e-6
    ? `the species add up to ${total} here, not to 1. Give them by their names.`
    : undefined;
}

/** `list` has a zone's varying numbers at all points of its face, at one time. */
export function checkVaryingInflow(
  { physics: { scalars }, zones }: Setup,
  number: number,
  name: VaryingName,
  list: ArrayLike<number>,
): void {
  if (!scalars || (name !== 'scalars' && name !== 'values')) return;
  const zone = zones[number];
  for (const numbers of chunks(Array.from(list), zone[name]?.length ?? 1)) {
    const inflow = inflowOf({ ...zone, [name]: numbers }, scalars.length);
    const fault = inflow && faultOfInflow(inflow, scalars);
    if (fault) throw new CaseError(zone.path, fault.replace('here', 'at some place or time'));
  }
}

export function checkZones({ zones, physics: { scalars = [], terms }, spec }: Setup): void {
  for (const zone of zones) {
    const inflow = (scalars.length > 0 || zone.scalars) && inflowOf(zone, scalars.length);
    const fault = inflow && faultOfInflow(inflow, scalars);
    if (fault) throw new CaseError(zone.path, fault);
    if ((zone.temperature ?? zone.temperature_gradient) === undefined || terms.includes('viscous_flux'))
      continue;
    const problem = `the type ${zone.type} needs a gas that conducts heat.`;
    throw new CaseError(zone.path, `${problem} Give it a positive ${spec.words.viscosity}.`);
  }
}

export function checkBody({ physics, body, grid, periodic, probes, quirks, spec }: Setup): void {
  if (!physics.immersed) return;
  const seam = body?.surface && oneSidedAxis(body.surface, grid, periodic);
  if (seam !== undefined && !quirks.leakingSeam) {
    const problem = `reaches one periodic side of axis ${spec.axisNames[seam]}, but not the other, so gas would leak there.`;
    throw new CaseError('body', `${problem} Move it away from the side.`);
  }
  const buried = probes.find((point) => body?.distanceAt && body.distanceAt(point) < 0);
  if (buried) {
    const problem = `the probe at (${buried.join(', ')}) is inside the body, where there is no gas.`;
    throw new CaseError(spec.paths.probes, `${problem} Move it, or leave it out.`);
  }
}
