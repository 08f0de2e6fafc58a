/**
 * A step of the staggered central scheme is two half steps: to the cells around the corners, and back. Index i of
 * the staggered grid lies between points i and i + 1. Three ghost points serve both halves.
 */
import { chunks, times, unravel } from '../arrays.js';
import { type Box, grown } from '../case/grid.js';
import type { Scalar } from '../compiler/graph.js';
import type { Schedule } from '../compiler/schedule.js';
import { potentialsOf } from './faces.js';
import type { Field } from './field.js';
import { type Cell, Pass, type State } from './pass.js';
import { cellSources } from './sources.js';
import type { Workspace } from './workspace.js';

type Offset = readonly number[];

const cornersOf = (ndims: number): Offset[] =>
  times(2 ** ndims, (corner) => unravel(corner, Array(ndims).fill(2)));

/** A cell of the staggered grid, whose coefficients are the means of those around it. */
function staggeredCell(pass: Pass, state: Field, offset: Offset): Cell {
  let cells = cornersOf(offset.length).map((corner) =>
    pass.cell(
      state,
      corner.map((up, axis) => offset[axis] + up),
    ),
  );
  while (cells.length > 1) cells = chunks(cells, 2).map(([a, b]) => pass.between(a, b));
  const time = pass.graph.apply('add', cells[0].time as Scalar, pass.step(0.5));
  return { ...cells[0], time, u: pass.readAt(state, offset) };
}

/** Stores what each cell of a box gives to the new cells that it overlaps. */
function share(
  space: Workspace,
  box: Box,
  shares: Field,
  cellAt: (pass: Pass, offset: Offset) => Cell,
): Schedule[] {
  const pass = new Pass(space, 'staggered predictor', box);
  const [cell, dt] = [cellAt(pass, pass.along(0, 0)), pass.step(0.5)];
  const around = space.grid.axes.map((axis) => ({
    below: cellAt(pass, pass.along(axis, -1)),
    above: cellAt(pass, pass.along(axis, 1)),
  }));
  function sourceAt(at: Cell): State {
    const balanced = around.flatMap(({ below, above }, axis) => {
      const [low, high] = [below, above].map((side) => potentialsOf(pass, pass.between(cell, side), axis));
      const slopes = low.map((value, i) =>
        pass.call('face_difference', value, high[i], pass.inverseSpacing(axis)),
      );
      return slopes.length > 0 ? [pass.call('balanced_source', at, slopes, axis)] : [];
    });
    return pass.total([...cellSources(pass, at), ...balanced]);
  }
  const midway = pass.call<Cell>('predicted', cell, around, sourceAt(cell), dt);
  const { level, push } = pass.call<{ level: State; push: State[] }>(
    'shares_of',
    cell,
    around,
    midway,
    sourceAt(midway),
    dt,
  );
  pass.write(shares, [level, ...push].flat());
  return pass.finish();
}

/** The new mean, from the shares of the cells from `first` on along each axis. */
function gathered(pass: Pass, shares: Field, first: number): State {
  const corners = cornersOf(pass.space.grid.ndims);
  const parts = corners.flatMap((corner) => {
    const [level, ...push] = chunks(
      pass.readAt(
        shares,
        corner.map((up) => first + up),
      ),
      pass.space.setup.nvars,
    );
    return [level, ...push.map((part, axis) => pass.call('scaled', corner[axis] ? -1 : 1, part))];
  });
  return pass.call('scaled', 1 / corners.length, pass.total(parts));
}

/** The kernels that leave in `space.rate` what one Euler step needs to make the whole step. */
export function staggeredKernels(space: Workspace): Schedule[] {
  const { own, state, grid } = space;
  const { nvars } = space.setup;
  const [shares, staggered] = [
    space.field('shares', nvars * (1 + grid.ndims)),
    space.field('staggered state', nvars),
  ];
  const cornersAround = ({ start, size }: Box): Box => ({
    start: start.map((i) => i - 1),
    size: size.map((n) => n + 1),
  });
  const out = new Pass(space, 'staggered corrector', cornersAround(grown(own, () => 1)));
  out.write(staggered, gathered(out, shares, 0));
  const back = new Pass(space, 'staggered corrector');
  back.write(
    space.rate,
    back.call('rate_of_change', back.read(state), gathered(back, shares, -1), back.step()),
  );
  return [
    ...share(
      space,
      grown(own, () => 2),
      shares,
      (pass, offset) => pass.cell(state, offset),
    ),
    ...out.finish(),
    ...share(space, cornersAround(own), shares, (pass, offset) => staggeredCell(pass, staggered, offset)),
    ...back.finish(),
  ];
}
