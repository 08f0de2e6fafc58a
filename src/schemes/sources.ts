/** The sources that depend on one cell alone: the model's, the user's and the sponges'. */

import type { Scalar } from '../compiler/graph.js';
import type { Schedule } from '../compiler/instructions.js';
import { CaseError } from '../errors.js';
import { type Cell, isZero, KernelBuilder, type State } from '../kernels/builder.js';
import type { Field } from '../kernels/field.js';
import type { Workspace } from '../kernels/workspace.js';
import { overlap } from '../mesh/grid.js';
import { inAtmosphere } from './balance/gravity.js';

export function cellSources(kernel: KernelBuilder, cell: Cell): State[] {
  return (['model_source', 'source'] as const).flatMap((name) =>
    kernel.space.has(name) ? [kernel.call<State>(name, cell)] : [],
  );
}

const spongesOf = ({ setup }: Workspace): number[] =>
  setup.zones.flatMap(({ type }, number) => (type === 'sponge' ? number : []));

const valuesOf = (kernel: KernelBuilder, number: number): State =>
  inAtmosphere(kernel, kernel.read(kernel.space.tables.numbers(({ zones }) => zones[number].values ?? [])));

/** HyPar's is 1 per unit of time. */
function greatestStrength(kernel: KernelBuilder, number: number): Scalar {
  const { zones, quirks } = kernel.setup;
  if (quirks.unscaledSponge) return kernel.graph.constant(1);
  const { axis, extent, path } = zones[number];
  const [cell, [low, high]] = [kernel.cell(), extent[axis]];
  const undisturbed = { ...cell, u: valuesOf(kernel, number) };
  const strength = kernel.call<Scalar>('sponge_strength', cell, undisturbed, axis, high - low);
  if (!isZero(strength)) return strength;
  throw new CaseError(
    path,
    "a sponge's strength follows from the speed of the waves or from the diffusivity, but this case gives neither. " +
      'Define fn wave_speed or fn diffusivity, or write the damping as fn source.',
  );
}

/** A bound on the rate at which sponges damp the current point. */
export function spongeRate(kernel: KernelBuilder): Scalar {
  const rates = spongesOf(kernel.space).map((number) =>
    kernel.apply('select', kernel.isIn(kernel.setup.zones[number].box), greatestStrength(kernel, number), 0),
  );
  return kernel.sum([...kernel.zeros(1), ...rates]);
}

/** A sponge's strength grows from 0 across its extent: upwards for the side `low`, and downwards for `high`. */
export function spongeKernels(space: Workspace, output: Field): Schedule[] {
  return spongesOf(space).flatMap((number) => {
    const { axis, side, extent, box: covered } = space.setup.zones[number];
    const box = overlap(covered, space.own);
    if (!box) return [];
    const [from, to] = side === 'low' ? extent[axis] : extent[axis].toReversed();
    const kernel = new KernelBuilder(space, 'sponge', box);
    const [ramp] = kernel.read(
      space.table({ axes: [axis], at: (index) => (space.grid.x(axis, index[axis]) - from) / (to - from) }),
    );
    const strength = kernel.apply('mul', ramp, greatestStrength(kernel, number));
    const source = kernel.call('sponge', kernel.read(space.state), valuesOf(kernel, number), strength);
    kernel.write(output, kernel.total([kernel.read(output), source]));
    return kernel.finish();
  });
}
