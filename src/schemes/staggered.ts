/**
 * A step of the staggered central scheme is two half steps: to the cells around the corners, and back. Index i of
 * the staggered grid lies between points i and i + 1. Three ghost points serve both halves.
 */

import { chunks, times, unravel } from '../arrays.js';
import type { Scalar } from '../compiler/graph.js';
import type { Schedule } from '../compiler/instructions.js';
import type { Struct } from '../compiler/values.js';
import { type Cell, KernelBuilder, type Offset, type State } from '../kernels/builder.js';
import type { Field } from '../kernels/field.js';
import type { Workspace } from '../kernels/workspace.js';
import { type Box, grown } from '../mesh/grid.js';
import { weightAt } from './balance/gravity.js';
import { cleaningFlux, potentialsOf } from './faces.js';
import { cellSources } from './sources.js';

const cornersOf = (ndims: number): Offset[] =>
  times(2 ** ndims, (corner) => unravel(corner, Array(ndims).fill(2)));

/** A cell of the staggered grid, whose coefficients are means over the cells around it. */
function staggeredCell(kernel: KernelBuilder, state: Field, offset: Offset): Cell {
  const corners = cornersOf(offset.length).map((corner) => corner.map((up, axis) => offset[axis] + up));
  let cells = corners.map((corner) => kernel.cell(state, corner));
  while (cells.length > 1) cells = chunks(cells, 2).map(([a, b]) => kernel.between(a, b));
  const time = kernel.apply('add', cells[0].time as Scalar, kernel.step(0.5));
  return { ...cells[0], time, u: kernel.readAt(state, offset) };
}

/** Stores what each cell of a box gives to the new cells that it overlaps. */
function predictor(
  space: Workspace,
  box: Box,
  contributions: Field,
  cellAt: (kernel: KernelBuilder, offset: Offset) => Cell,
): Schedule[] {
  const kernel = new KernelBuilder(space, 'staggered predictor', box);
  const [cell, dt] = [cellAt(kernel, kernel.along(0, 0)), kernel.step(0.5)];
  const around = space.grid.axes.map((axis) => ({
    below: cellAt(kernel, kernel.along(axis, -1)),
    above: cellAt(kernel, kernel.along(axis, 1)),
  }));
  function sourceAt(at: Cell): State {
    const balanced = around.flatMap(({ below, above }, axis) => {
      const [low, high] = [below, above].map((side) =>
        potentialsOf(kernel, kernel.between(cell, side), axis),
      );
      const slopes = low.map((value, i) =>
        kernel.call('face_difference', value, high[i], kernel.inverseSpacing(axis)),
      );
      return slopes.length > 0
        ? [kernel.call('balanced_source', at, slopes, axis)]
        : [weightAt(kernel, at, axis)];
    });
    return kernel.total([...cellSources(kernel, at), ...balanced]);
  }
  const midway = kernel.call<Cell>('predicted', cell, around, sourceAt(cell), dt);
  const given = kernel.call<Struct>('contribution_of', cell, around, midway, sourceAt(midway), dt);
  kernel.write(contributions, [given.mean, given.transport].flat(2) as State);
  return kernel.finish();
}

/** The new mean, from the contributions of the cells from `first` on along each axis. */
function corrector(kernel: KernelBuilder, contributions: Field, first: number): State {
  const corners = cornersOf(kernel.space.grid.ndims);
  const parts = corners.flatMap((corner) => {
    const offset = corner.map((up) => first + up);
    const [mean, ...transport] = chunks(kernel.readAt(contributions, offset), kernel.setup.nvars);
    return [mean, ...transport.map((part, axis) => kernel.scaled(corner[axis] ? -1 : 1, part))];
  });
  return kernel.scaled(1 / corners.length, kernel.total(parts));
}

/** The kernels that leave in `output` what one Euler step needs to make the whole step. */
export function staggeredKernels(space: Workspace, output: Field): Schedule[] {
  const { own, state, grid } = space;
  const { nvars } = space.setup;
  const contributions = space.field('contributions', nvars * (1 + grid.ndims));
  const staggered = space.field('staggered state', nvars);
  const cornersAround = ({ start, size }: Box): Box => ({
    start: start.map((i) => i - 1),
    size: size.map((n) => n + 1),
  });
  const out = new KernelBuilder(space, 'staggered corrector', cornersAround(grown(own, () => 1)));
  out.write(staggered, corrector(out, contributions, 0));
  const back = new KernelBuilder(space, 'staggered corrector');
  const [before, after] = [back.read(state), corrector(back, contributions, -1)];
  const cleaning = grid.axes.map((axis) => {
    const [below, above] = [-1, 0].map((by) => cleaningFlux(back, axis, by));
    return back.call('face_difference', below, above, back.inverseSpacing(axis));
  });
  const rhs = back.call('euler_rhs', before, after, back.step());
  back.write(output, back.call('minus', rhs, back.total(cleaning)));
  const wide = grown(own, () => 2);
  return [
    ...predictor(space, wide, contributions, (kernel, offset) => kernel.cell(state, offset)),
    ...out.finish(),
    ...predictor(space, cornersAround(own), contributions, (kernel, offset) =>
      staggeredCell(kernel, staggered, offset),
    ),
    ...back.finish(),
  ];
}
