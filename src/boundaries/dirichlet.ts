/** Dirichlet values that hold on the face. */
import type { Scalar } from '../compiler/graph.js';
import type { Struct } from '../compiler/values.js';
import { isZero, type KernelBuilder, type State } from '../kernels/builder.js';
import type { Field } from '../kernels/field.js';
import { diffusedAt } from '../schemes/diffusion.js';
import type { ZoneBuilder } from './zone-builder.js';

/** A first-order flux takes the ghost point's value for the face's, so it needs no reflection unless it diffuses, or a bed slopes. */
export function reflectsDirichlet(kernel: KernelBuilder): boolean {
  const { space } = kernel;
  const { spec, interpolation, physics } = space.setup;
  const diffuses =
    space.has('viscous_flux', 'rate') ||
    space.grid.axes.some((axis) => !diffusedAt(kernel, kernel.cell(), axis, axis).every(isZero));
  return spec.dirichletAt === 'face' && (interpolation.order > 1 || diffuses || physics.balance === 'bed');
}

/** The values themselves, but over a bed, still water keeps its level rather than its depth. */
function unreflected(kernel: ZoneBuilder, values: State): State {
  const { space, zone } = kernel;
  if (space.setup.physics.balance !== 'bed') return values;
  const bed = space.members.get('bed')?.source as Field;
  const [[own], [mirror]] = [kernel.read(bed), kernel.read(kernel.mirrored(bed))];
  return kernel.call('still_at_ghost', values, own, mirror, zone.axis);
}

/** The reflection of the state about the values, unless the reflection lies outside the domain of the model's functions. */
export function dirichletAtFace(
  kernel: ZoneBuilder,
  numbers: Struct & { values: State },
  ghost: Struct & { mirror: State },
): State {
  const [{ space }, { axis }, { values }] = [kernel, kernel.zone, numbers];
  const reflection = kernel.call('dirichlet_face', numbers, ghost);
  const cell = { ...kernel.cell(), u: reflection };
  const [outside, onFace, inside] = [reflection, values, ghost.mirror].map((u) =>
    diffusedAt(kernel, { ...cell, u }, axis, axis),
  );
  const [beyond, before] = [kernel.call('minus', outside, onFace), kernel.call('minus', onFace, inside)];
  // What diffuses must go on in the same direction, which u^2 does not past u = 0.
  const goesOn = kernel.call('times', beyond, before).map((product) => kernel.apply('lessEqual', 0, product));
  const results = [kernel.call<Scalar>('wave_speed', cell, axis)];
  if (space.has('flux')) results.push(...kernel.call('flux', cell, axis));
  if (space.has('viscous_flux')) {
    const gradient = space.grid.axes.map(() => kernel.call('viscous_variables', cell));
    results.push(...kernel.call('viscous_flux', cell, gradient, axis));
  }
  const staysPositive = kernel.call<Scalar>('stays_positive', reflection, values);
  const fits = kernel.all([staysPositive, kernel.areFinite(results), ...goesOn]);
  return kernel.select(fits, reflection, unreflected(kernel, values));
}
