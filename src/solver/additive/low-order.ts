/**
 * The Jacobian of a simple discretisation of the implicit parts: first-order upwinding, second-order diffusion along the
 * axes, and the sources but for sponges and `rate`. It ties each point to its nearest neighbours, and is taken from the stage.
 */

import { chunks, times } from '../../arrays.js';
import type { Scalar } from '../../compiler/graph.js';
import { shifted, type Value } from '../../compiler/values.js';
import type { Action } from '../../kernels/actions.js';
import { type Cell, KernelBuilder, type State } from '../../kernels/builder.js';
import { componentsOf, remapped } from '../../kernels/field.js';
import { tangentOf } from '../../kernels/tangent.js';
import { weightAt } from '../../schemes/balance/gravity.js';
import { bedSource } from '../../schemes/balance/water.js';
import { diffusedAt } from '../../schemes/diffusion.js';
import { hoopFlux, radialWeights, spreading } from '../../schemes/divergence.js';
import { balancedSource, potentialsOf } from '../../schemes/faces.js';
import { FLUXES } from '../../schemes/finite-differences.js';
import { cellSources } from '../../schemes/sources.js';
import { hasPart } from '../../schemes/sweeps.js';
import { viscousResponse } from '../../schemes/viscous.js';
import { wrapsRound } from '../../spec/boundaries/zones.js';
import { isCharacteristic } from '../../spec/schemes.js';
import type { Matrix } from '../time/jacobians.js';
import { derivativeOf, multiple, summed } from '../time/jacobians.js';
import { Blocks } from './blocks.js';
import type { Context } from './context.js';
import type { Stencil } from './stencil.js';

/** The derivatives of the flux on the face above the point: by the state on its left, and by that on its right. */
type FaceJacobian = readonly [Matrix, Matrix];

/** Upwinding is linear in the values at the face, so it upwinds the columns of their derivatives too. */
function waveJacobian(kernel: KernelBuilder, part: 'flux' | 'sound' | 'slow', damping: number): FaceJacobian {
  const { space, axis } = kernel;
  const [[left, right], none] = [kernel.cellsOfFace(), kernel.zeros()];
  const fluxes = derivativeOf(kernel, (cell) => FLUXES[part].at(kernel, cell));
  const states = derivativeOf(kernel, (cell) => kernel.scaled(damping, kernel.call('balanced_state', cell)));
  function upwinded(f_left: State, f_right: State, u_left: State, u_right: State): State {
    const face = { left, right, f_left, f_right, u_left, u_right };
    if (part === 'sound') return FLUXES.sound.upwinded(kernel, face);
    if (part === 'flux' && isCharacteristic(space.setup.physics.upwinding)) {
      const fan = kernel.call<Value>('fan_between', left.u, right.u, axis);
      return kernel.call('upwind_fields', face, fan, kernel.call('filled', 1), axis);
    }
    const speed = part === 'slow' ? 'flow_speed' : 'wave_speed';
    const speeds = [left, right].map((cell) => kernel.call<Scalar>(speed, cell, axis));
    return kernel.call('dissipated', face, kernel.scaled(kernel.greatest(speeds), kernel.call('jump', face)));
  }
  return [
    fluxes.map((column, k) => upwinded(column, none, states[k], none)),
    fluxes.map((column, k) => upwinded(none, shifted(column, 1), none, shifted(states[k], 1))),
  ];
}

function diffusionJacobian(kernel: KernelBuilder): FaceJacobian {
  const { space, axis } = kernel;
  const diffused = derivativeOf(kernel, (cell) => diffusedAt(kernel, cell, axis, axis));
  const variables =
    space.has('viscous_flux') && derivativeOf(kernel, (cell) => kernel.call('viscous_variables', cell));
  const viscous = (slope: State): State[] =>
    kernel.cellsOfFace().map((cell) => kernel.scaled(0.5, viscousResponse(kernel, cell, slope, axis, axis)));
  const [left, right] = [0, 1].map((side) =>
    diffused.map((column, k) => {
      const parts = [shifted(column, side), ...(variables ? viscous(shifted(variables[k], side)) : [])];
      return kernel.scaled(kernel.inverseGap().negatedIf(side === 1), kernel.total(parts));
    }),
  );
  return [left, right];
}

function lowOrderSource(kernel: KernelBuilder, cell: Cell): State {
  const potentials = potentialsOf(kernel, cell);
  if (potentials.length === 0) return weightAt(kernel, cell, kernel.axis);
  return balancedSource(kernel, kernel.between(potentials, shifted(potentials, 1))).source;
}

/** The couplings along the kernel's axis, ghost points included, and their part of the row sum. */
function alongAxis(kernel: KernelBuilder, { scheme, discretisation }: Context, damping: number): Matrix[] {
  const { space, axis } = kernel;
  const has = (part: (typeof scheme.implicit)[number]): boolean =>
    scheme.implicit.includes(part) && hasPart(space, part);
  const waves =
    has('slow') && has('sound') ? (['flux'] as const) : (['flux', 'sound', 'slow'] as const).filter(has);
  const nothing = times(space.setup.nvars, () => kernel.zeros());
  const faces = [
    ...waves.map((part) => waveJacobian(kernel, part, damping)),
    ...(has('parabolic') ? [diffusionJacobian(kernel)] : []),
  ];
  const [left, right] = [0, 1].map((side) => summed(kernel, [nothing, ...faces.map((face) => face[side])]));
  const [mask] = kernel.read(discretisation.immersion?.mask ?? [1]);
  const [inner, outer] = (radialWeights(kernel) ?? Array(2).fill(kernel.inverseSpacing())).map((weight) =>
    kernel.apply('mul', weight, mask),
  );
  const both = summed(kernel, [left, right]);
  const source = derivativeOf(kernel, (cell) => {
    const balanced = has('balanced') ? lowOrderSource(kernel, cell) : kernel.zeros();
    const hoop = waves.length > 0 ? spreading(kernel, hoopFlux(kernel, cell)) : kernel.zeros();
    const bed = waves.length > 0 ? bedSource(kernel, cell) : kernel.zeros();
    const own = axis === 0 && has('cell') ? cellSources(kernel, cell) : [];
    return kernel.total([balanced, bed, hoop, ...own]);
  });
  return [
    multiple(kernel, inner, shifted(left, -1)),
    multiple(kernel, outer.negatedIf(true), right),
    summed(kernel, [
      source,
      multiple(kernel, outer, summed(kernel, [shifted(both, -1), multiple(kernel, -1, both)])),
      multiple(kernel, kernel.difference(inner, outer), shifted(both, -1)),
    ]),
  ];
}

/**
 * The tangent of the boundary zones tells how a ghost point follows the points inside, which then moves its coupling into
 * the row sum. The points of other ranks count as fixed. `damping` scales the dissipation of the upwinding.
 */
export function lowOrderStencil(
  context: Context,
  damping: number,
): Stencil & { readonly actions: readonly Action[] } {
  const { stage, discretisation } = context;
  const space = context.space.withState(stage);
  const setting = discretisation.ghosts.set(stage, 'star', { halos: false });
  const ghosts = tangentOf(space, setting, stage, stage);
  const { own: box, grid, target } = space;
  const { nvars, zones, split } = space.setup;
  // A GPU cannot bind both ends of a large buffer at once.
  const isBound = (axis: number): boolean =>
    axis < grid.ndims - 1 || space.state.buffer.length <= (target.bindingEntries ?? Infinity);
  const wraps = grid.axes.map(
    (axis) => wrapsRound(zones, grid, axis) && split.ranksAlong[axis] === 1 && isBound(axis),
  );

  const responses = space.field('ghost responses', nvars * nvars, { isCorrection: true, isShared: true });
  const responding = times(nvars, (k) => {
    const [filling, keeping] = [0, 1].map(
      () => new KernelBuilder(space, 'ghost response', space.block.known),
    );
    filling.write(ghosts.direction, filling.scaled(filling.flag(filling.isIn(box)), filling.call('unit', k)));
    keeping.write(componentsOf(responses, k * nvars, nvars), keeping.read(ghosts.direction));
    return [...filling.finish(), ...ghosts.actions, ...keeping.finish()];
  });
  const kernels = grid.axes.map((axis) => new KernelBuilder(space, `stencil along axis ${axis}`, box, axis));
  const lists = kernels.flatMap((kernel, axis): [KernelBuilder, Matrix[]][] => {
    const [below, above, rowSum] = alongAxis(kernel, context, damping);
    const edges = [box.start[axis], box.start[axis] + box.size[axis] - 1];
    const atEdge = (side: number, there: Matrix, elsewhere: Matrix): Matrix =>
      wraps[axis] ? elsewhere : kernel.select(kernel.isAt(edges[side]), there, elsewhere);
    const nothing = multiple(kernel, 0, below);
    const moved = [below, above].map((coupling, side) => {
      const changes = times(nvars, (k) => {
        const response = kernel.read(remapped(componentsOf(responses, k * nvars, nvars), axis, 2 * side - 1));
        return kernel.call('applied', coupling, kernel.call('minus', response, kernel.call('unit', k)));
      });
      return atEdge(side, changes, nothing);
    });
    const couplings = [below, above].map((coupling, side) => atEdge(side, nothing, coupling));
    return [couplings, [summed(kernel, [rowSum, ...moved])]].map((matrices) => [kernel, matrices]);
  });
  const stored = chunks(Blocks.stored('stencil', { box }, ...lists), 2);
  return {
    box,
    wraps,
    couplings: stored.map(([couplings]) => couplings),
    rowSums: stored.map(([, rowSum]) => rowSum),
    actions: [
      // With a body, the right-hand side sets the ghost points of a copy.
      ...(discretisation.immersion ? discretisation.ghosts.set(stage, 'star') : []),
      ...(wraps.includes(false) ? responding.flat() : []),
      ...kernels.flatMap((kernel) => kernel.finish()),
    ],
  };
}
