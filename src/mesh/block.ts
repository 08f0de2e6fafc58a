/**
 * A block is a box of cells with a halo round it. A uniform grid is one block on each rank. Indices are always those of
 * the whole grid, so a point goes through the same formulas in whichever block it lies.
 */
import { type Box, boxOf, type Grid, grown, overlap, withGhosts, withRange } from './grid.js';
import { type Layout, layOut } from './layout.js';

export interface Side {
  readonly axis: number;
  readonly side: 'low' | 'high';
}

/**
 * Where a field has its values. A face has the index of the cell below it, and `ghosts` are the ghost points of the grid.
 * A field on a side has the indices of the last cells before that side. A `global` field has one value for all cells.
 */
export type FieldPlace =
  'cells' | 'faces' | 'ghosts' | 'global' | Side | { readonly along: readonly number[] };

/** The index of the last cell before a side. */
export const edgeOf = (grid: Grid, { axis, side }: Side): number =>
  side === 'low' ? 0 : grid.size[axis] - 1;

/** The coordinate of a side's faces. */
export const coordinateOf = (grid: Grid, { axis, side }: Side): number =>
  grid.face(axis, side === 'low' ? 0 : grid.size[axis]);

/** The direction along its axis from a side into the grid. */
export const inwardOf = ({ side }: Side): 1 | -1 => (side === 'low' ? 1 : -1);

/** The index of the first ghost point beyond a side. */
export const firstGhostOf = (grid: Grid, side: Side): number => edgeOf(grid, side) - inwardOf(side);

export const sidesOf = (axis: number): Side[] => [
  { axis, side: 'low' },
  { axis, side: 'high' },
];

export class Block {
  /** Its cells and its halo. */
  readonly padded: Box;
  /** The part of `padded` that exists, inside the grid or as ghost points of the grid. */
  readonly known: Box;

  constructor(
    readonly grid: Grid,
    /** The cells that it advances. */
    readonly own: Box,
    readonly halo: number,
    /** In each row of a field, the block's first cell lies at a multiple of so many entries. */
    private readonly alignment: number,
  ) {
    this.padded = grown(own, () => halo);
    this.known = overlap(this.padded, withGhosts(grid.interior, grid, grid.axes)) as Box;
  }

  /** The points of a place in the whole grid, and in this block if it has any. */
  pointsOf(place: FieldPlace): { whole: Box; own?: Box } {
    const { grid, own } = this;
    const [whole, mine] = [grid.interior, own].map((box) => {
      if (place === 'global') return boxOf(grid.axes.map(() => 1));
      if (place === 'ghosts') return withGhosts(box, grid, grid.axes);
      if (typeof place === 'string' || 'along' in place) return box;
      return overlap(box, withRange(box, place.axis, edgeOf(grid, place), 1));
    });
    return { whole: whole as Box, own: mine };
  }

  layOut(components: number, place: FieldPlace, box: Box = this.padded): Layout & { length: number } {
    const axes = this.axesOf(place);
    return layOut(box, components, axes, axes[0] === 0 ? this.alignment : 1, this.own.start[0]);
  }

  /** The axes along which the values of a place vary. */
  private axesOf(place: FieldPlace): readonly number[] {
    const { axes } = this.grid;
    if (typeof place === 'string') return place === 'global' ? [] : axes;
    return 'along' in place ? place.along : axes.toSpliced(place.axis, 1);
  }
}
