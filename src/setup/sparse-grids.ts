/** The combination technique (Griebel, Schneider and Zenger, 1992): a fine grid's solution as a sum of those on coarse ones. */

import { chunks, product, sum, times } from '../arrays.js';
import { blame, CaseError, Fault } from '../errors.js';
import { mapArrays, sizeOf, valuesIn } from '../mesh/grid-array.js';
import { type Resampling, resample } from '../numerics/resample.js';
import type { BoundaryCondition } from '../spec/boundaries/zone-types.js';
import type { SparseGridChoices } from '../spec/job-choices.js';
import type { FaultLog } from '../spec/quirks.js';
import type { Specification } from '../spec/specification.js';
import { hasUnevenSteps } from '../spec/time/additive-scheme.js';
import type { Setup } from './setup.js';

export interface Component {
  readonly size: readonly number[];
  readonly coefficient: number;
}

/** The lists of some whole numbers that add up to a total, with the first varying fastest. */
function compositions(total: number, count: number): number[][] {
  if (count === 1) return [[total]];
  return times(total + 1, (last) =>
    compositions(total - last, count - 1).map((rest) => [...rest, last]),
  ).flat();
}

const binomial = (n: number, k: number): number =>
  product(times(k, (i) => n - i)) / product(times(k, (i) => i + 1));

/** In HyPar's order. The coarsest has 2 to the power `lowest` points along an axis. */
export function componentGridsOf(size: readonly number[], lowest: number): Component[] {
  const [ndims, level] = [size.length, Math.log2(size[0])];
  if (!Number.isInteger(level) || size.some((count) => count !== size[0]))
    throw new Fault(`sparse grids need the same power of two along every axis, not ${size.join(' ')}.`);
  if (lowest > level - ndims + 1) {
    const problem = `log2_imin can be at most ${level - ndims + 1} for size ${size.join(' ')}, not ${lowest}.`;
    throw new CaseError('sparse_grids.log2_imin', problem);
  }
  return times(ndims, (diagonal) =>
    compositions(level - lowest - diagonal, ndims).map((levels) => ({
      size: levels.map((above) => 2 ** (lowest + above)),
      coefficient: (-1) ** diagonal * binomial(ndims - 1, diagonal),
    })),
  ).flat();
}

export class SparseGrids {
  readonly components: readonly Component[];
  private readonly how: Resampling;

  constructor(
    private readonly full: Setup,
    { lowest, order }: SparseGridChoices,
    faults: FaultLog,
  ) {
    if (full.spec.steady || (full.additive?.finalTime && hasUnevenSteps(full.additive)))
      throw new CaseError(
        'sparse_grids',
        'the components must reach the same times, so neither steady nor steps that PETSc adapts go with them. Leave those out.',
      );
    this.components = blame(full.spec.paths.size, () => componentGridsOf(full.grid.size, lowest));
    if (2 ** lowest < full.grid.ghost) {
      const problem = `log2_imin ${lowest} leaves fewer points than the ${full.grid.ghost} ghost points.`;
      throw new CaseError('sparse_grids.log2_imin', `${problem} Raise it.`);
    }
    const ignoresOrder = order !== 6 && faults.meets('sparseOrder', 'sparse_grids.interp_order');
    this.how = {
      order: ignoresOrder ? 6 : order,
      asHyPar: full.periodic.includes(false) && faults.meets('sparseFaces', 'sparse_grids'),
    };
  }

  /** The case on a component's grid, whose points lie at the means of those that they replace. */
  componentOf(given: Specification, number: number): Specification {
    const { size } = this.components[number];
    const fine = sizeOf(given);
    const coarsened = (zone: BoundaryCondition): BoundaryCondition => {
      if (!zone.data) return zone;
      const [from, to] = [fine.with(zone.axis, 1), size.with(zone.axis, 1)];
      const levels = zone.data.levels.map((level) => this.moved(level, from, to));
      return { ...zone, data: { ...zone.data, levels } };
    };
    return {
      ...mapArrays(given, (array) => this.moved(valuesIn(array, fine), fine, size)),
      grid: given.grid.map((x, axis) =>
        chunks(Array.from(x), fine[axis] / size[axis]).map((group) => sum(group) / group.length),
      ),
      boundaries: given.boundaries.map(coarsened),
      hardware: { ...given.hardware, blocks: size.map(() => 1) },
    };
  }

  /** The solution on the full grid, from those of the components. */
  combined(valuesOf: (number: number) => ArrayLike<number>): Float64Array {
    const { grid, nvars } = this.full;
    const total = new Float64Array(grid.points * nvars);
    for (const [number, { size, coefficient }] of this.components.entries()) {
      const values = this.moved(valuesOf(number), size, grid.size);
      for (let i = 0; i < total.length; i++) total[i] += coefficient * values[i];
    }
    return total;
  }

  private moved(values: ArrayLike<number>, from: readonly number[], to: readonly number[]): Float64Array {
    return resample(values, from, to, this.full.periodic, this.how);
  }
}
