/** A bounding volume hierarchy: finds the items of a list that are near a box or a ray. */
import { times } from '../arrays.js';
import { type Bounds, boundsOf, type Facet, type Point } from './vectors.js';

const LEAF_ITEMS = 4;

/** The three least coordinates of a box, then the three greatest. */
type FlatBounds = readonly number[];

interface TreeNode {
  readonly extent: FlatBounds;
  readonly children: readonly TreeNode[];
  /** Only a leaf has an item. */
  readonly item?: number;
}

function branchOf(leaves: readonly TreeNode[]): TreeNode {
  const extent = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
  const [low, high] = [extent.slice(0, 3), extent.slice(3)];
  const centre = (leaf: TreeNode, axis: number): number => (leaf.extent[axis] + leaf.extent[3 + axis]) / 2;
  for (const leaf of leaves) {
    for (let axis = 0; axis < 3; axis++) {
      extent[axis] = Math.min(extent[axis], leaf.extent[axis]);
      extent[3 + axis] = Math.max(extent[3 + axis], leaf.extent[3 + axis]);
      low[axis] = Math.min(low[axis], centre(leaf, axis));
      high[axis] = Math.max(high[axis], centre(leaf, axis));
    }
  }
  if (leaves.length <= LEAF_ITEMS) return { extent, children: leaves };
  const widths = times(3, (axis) => high[axis] - low[axis]);
  const axis = widths.indexOf(Math.max(...widths));
  const halves: TreeNode[][] = [[], []];
  for (const leaf of leaves) halves[Number(centre(leaf, axis) > low[axis] + widths[axis] / 2)].push(leaf);
  return { extent, children: halves[1].length > 0 ? halves.map(branchOf) : leaves };
}

export class BoxTree {
  private readonly root: TreeNode;

  /** Each item's box is grown by the margin. */
  constructor(items: readonly Pick<Facet, 'corners'>[], margin: number) {
    const children: TreeNode[] = [];
    const leaves = items.map(({ corners }, item) => {
      const [[x0, x1], [y0, y1], [z0, z1]] = boundsOf(corners);
      const extent = [x0 - margin, y0 - margin, z0 - margin, x1 + margin, y1 + margin, z1 + margin];
      return { extent, children, item };
    });
    this.root = branchOf(leaves);
  }

  /** The numbers of the items whose boxes meet a box. */
  near([[x0, x1], [y0, y1], [z0, z1]]: Bounds): number[] {
    return this.search(
      (box) => box[0] <= x1 && box[3] >= x0 && box[1] <= y1 && box[4] >= y0 && box[2] <= z1 && box[5] >= z0,
    );
  }

  /** The numbers of the items whose boxes a ray meets. No part of its direction may be zero. */
  along(origin: Point, direction: Point): number[] {
    return this.search((box) => {
      let enters = 0;
      let leaves = Infinity;
      for (let axis = 0; axis < 3; axis++) {
        const low = (box[axis] - origin[axis]) / direction[axis];
        const high = (box[3 + axis] - origin[axis]) / direction[axis];
        enters = Math.max(enters, Math.min(low, high));
        leaves = Math.min(leaves, Math.max(low, high));
      }
      return enters <= leaves;
    });
  }

  private search(meets: (box: FlatBounds) => boolean): number[] {
    const found: number[] = [];
    const waiting = [this.root];
    for (let node = waiting.pop(); node; node = waiting.pop()) {
      if (node.item !== undefined) found.push(node.item);
      for (const child of node.children) if (meets(child.extent)) waiting.push(child);
    }
    return found;
  }
}
