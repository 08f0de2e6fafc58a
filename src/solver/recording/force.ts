/** The force on a body: the stress in the scheme's own flux, on the faces between gas and solid. */

import type { Immersion } from '../../boundaries/immersed.js';
import { shifted } from '../../compiler/values.js';
import { CaseError } from '../../errors.js';
import type { Action } from '../../kernels/actions.js';
import { KernelBuilder } from '../../kernels/builder.js';
import type { Field } from '../../kernels/field.js';
import type { Workspace } from '../../kernels/workspace.js';
import { overlap } from '../../mesh/grid.js';
import { divergence } from '../../schemes/divergence.js';
import { faceTerms } from '../../schemes/hyperbolic.js';
import { viscousTerm } from '../../schemes/viscous.js';

/** The field gets each point's part, for a unit of its volume. The ghost points and the wall must have been set. */
export function forceOf(space: Workspace, immersion: Immersion): { field: Field; actions: Action[] } {
  const [{ grid, setup }, { mask, surroundings }, edges] = [space, immersion, immersion.sharpEdges(space)];
  const viscous = space.has('viscous_flux') ? viscousTerm(space) : undefined;
  if (viscous && !viscous.onFaces)
    throw new CaseError(
      space.setup.spec.paths.history,
      `force needs the viscous flux on the faces. Set ${setup.spec.words.quirks} to no, with 3 ghost points.`,
    );
  const field = space.field('force', grid.ndims);
  // Compact schemes solve along whole lines, on all ranks together.
  const box = setup.interpolation.compact ? space.own : overlap(space.own, surroundings);
  const sweeps = grid.axes.flatMap((axis) => {
    const kernel = new KernelBuilder(space, `force along axis ${axis}`, box ?? space.own, axis);
    const [left, right] = kernel.cellsOfFace();
    const traction = kernel.call('face_traction', faceTerms(kernel, ['flux']).flux, left.u, right.u);
    const flux = kernel.call('minus', traction, viscous?.onFaces?.(kernel).high ?? kernel.zeros());
    const [isFluid] = kernel.read(mask);
    const [below, above] = [-1, 0].map((face) => {
      const isWall = kernel.apply('less', isFluid.shifted(2 * face + 1), isFluid);
      return shifted(flux, face).map((part) => kernel.apply('select', isWall, part, 0));
    });
    const earlier = axis > 0 ? kernel.read(field) : kernel.zeros();
    const lost = divergence(kernel, below, above);
    const total = grid.axes.map((k) => kernel.apply('add', earlier[k], lost[1 + k]));
    kernel.write(field, total);
    return [...(edges[axis] ?? []), ...(box ? kernel.finishAll() : [])];
  });
  return { field, actions: [...(box ? (viscous?.kernels ?? []) : []), ...sweeps] };
}
