/**
 * The kernels of Arnoldi's process, by classical Gram-Schmidt. Kernels cannot index buffers as they run, so the basis is
 * kept in groups of a few vectors, with kernels for each group. Its vectors hold values over their scales, and know
 * nothing of the grid: they are short rows of numbers.
 */
import { chunks, product, times } from '../../arrays.js';
import type { Scalar } from '../../compiler/graph.js';
import { type Action, allreduceSum } from '../../kernels/actions.js';
import { KernelBuilder, type State } from '../../kernels/builder.js';
import { componentsOf, denseField, type Field, realBuffer } from '../../kernels/field.js';
import { sharedSums } from '../../kernels/reduction.js';
import type { Tangent } from '../../kernels/tangent.js';
import { boxOf } from '../../mesh/grid.js';
import type { Context, StageEquation } from './context.js';

const GROUP = 5;
/** A row fills a line of a processor's cache, or a wave of a GPU. */
const [SHORT_ROW, WIDE_ROW] = [8, 64];

export interface KrylovBasis {
  /** The square of the norm of the newest vector, and then its products with the basis. */
  readonly products: Field;
  /** Uniforms: how many vectors of the basis count, which is also the place of the next, and their weights in a solution. */
  readonly size: Field;
  readonly weights: Field;
  /** Make the residual the first vector. The second takes from it the product of the step so far. */
  readonly start: readonly Action[];
  readonly restart: readonly Action[];
  /** For a basis of some size: makes a vector of the tangent's product, and adds it if there is room. */
  extension(size: number): readonly Action[];
  /** Leaves the weighted sum of the basis in `vector`. */
  combination(size: number): readonly Action[];
}

/** `vector` gets each new vector in the state's own units. */
export function krylovBasis(
  { space, loaded, scheme }: Context,
  { gammaDt, scales }: StageEquation,
  tangent: Tangent,
  { residual, vector }: Readonly<Record<'residual' | 'vector', Field>>,
): KrylovBasis {
  const { nvars, split } = space.setup;
  const { restart: capacity } = scheme.gmres;
  const width = space.target.isWide ? WIDE_ROW : SHORT_ROW;
  const rows = boxOf([width, Math.ceil((product(space.own.size) * nvars) / width)]);
  // A GPU binds only so much of a buffer, so there a group keeps the same row of all its vectors together.
  const isInterleaved = space.target.bindingEntries !== undefined;
  const inRows = (name: string, count: number): Field => ({
    buffer: { ...realBuffer(name, count * product(rows.size)), holdsCorrections: true },
    components: count,
    componentStride: isInterleaved ? width : product(rows.size),
    strides: [1, isInterleaved ? count * width : width],
    origin: 0,
  });
  const work = inRows('Krylov vector', 1);
  const workOnGrid = { ...denseField('', space.own, nvars), buffer: work.buffer };
  const all = times(capacity, (j) => j);
  const groups = chunks(all, GROUP).map((numbers) => ({
    numbers,
    field: inRows('Krylov basis', numbers.length),
  }));
  const [size, weights] = [space.uniform(1), space.uniform(capacity)];
  const sums = sharedSums(space, 'Krylov products', rows, 1 + capacity);
  const adding = [...sums.kernels, ...allreduceSum(split.comm, sums.results)];
  const numbersOf = (kernel: KernelBuilder, field: Field): State =>
    kernel.read({ ...field, strides: [0, 0] });

  function applied(kernel: KernelBuilder): State {
    const factor = kernel.read(gammaDt)[0].negatedIf(true);
    return kernel.call('combine', kernel.read(tangent.direction), factor, kernel.read(tangent.product));
  }
  function gathering(valuesOf: (kernel: KernelBuilder) => State): Action[] {
    const kernel = new KernelBuilder(space, 'Krylov gathering');
    kernel.write(workOnGrid, kernel.call('weighed', valuesOf(kernel), kernel.read(scales)));
    return kernel.finish();
  }
  function scattering(factorOf: (kernel: KernelBuilder) => Scalar | number): Action[] {
    const kernel = new KernelBuilder(space, 'Krylov scattering');
    const factors = kernel.scaled(factorOf(kernel), kernel.read(scales));
    kernel.write(vector, kernel.call('times', kernel.read(workOnGrid), factors));
    return kernel.finish();
  }
  const fromResidual = gathering((kernel) => kernel.read(residual));
  const fromRest = gathering((kernel) => {
    const left = kernel.call('minus', kernel.read(residual), applied(kernel));
    kernel.write(residual, left);
    return left;
  });
  const fromProduct = gathering(applied);
  const normalised = scattering((kernel) =>
    kernel.call<Scalar>('inverse_norm', kernel.read(sums.results)[0]),
  );
  const whole = scattering(() => 1);

  const projections = groups.map(({ numbers, field }) =>
    sums.part('Krylov projection', 1 + numbers[0], (kernel) =>
      kernel.read(field).map((value) => kernel.apply('mul', value, kernel.read(work)[0])),
    ),
  );
  const subtractions = groups.map(({ numbers, field }) =>
    sums.part('Krylov subtraction', 0, (kernel) => {
      const [[count], products] = [size, sums.results].map((one) => numbersOf(kernel, one));
      // A vector that does not count may hold anything.
      const parts = kernel.read(field).map((value, k) => {
        const part = kernel.apply('mul', products[1 + numbers[k]], value);
        return kernel.apply('select', kernel.apply('less', numbers[k], count), part, 0);
      });
      const rest = kernel.difference(kernel.read(work)[0], kernel.sum(parts));
      kernel.write(work, [rest]);
      return [kernel.apply('mul', rest, rest)];
    }),
  );
  const additions = groups.map(({ numbers, field }) => {
    const kernel = new KernelBuilder(space, 'Krylov addition', rows, 1);
    const factor = kernel.call<Scalar>('inverse_norm', numbersOf(kernel, sums.results)[0]);
    const value = kernel.apply('mul', factor, kernel.read(work)[0]);
    for (const [k, number] of numbers.entries())
      kernel.write(componentsOf(field, k, 1), [value], {
        when: kernel.apply('equal', numbersOf(kernel, size)[0], number),
      });
    return kernel.finish();
  });

  // The subtractions make the sum too, from zero, once the weights have taken the place of the products.
  const weighing = KernelBuilder.once(space, 'Krylov weights');
  const negated = weighing.read(weights).map((weight) => weight.negatedIf(true));
  weighing.write(componentsOf(sums.results, 1, capacity), negated);
  const clearing = new KernelBuilder(space, 'Krylov clearing', rows, 1);
  clearing.write(work, clearing.zeros(1));
  const [weighed, cleared] = [weighing.finish(), clearing.finish()];

  const upTo = (kernels: readonly (readonly Action[])[], count: number): Action[] =>
    kernels.slice(0, Math.ceil(count / GROUP)).flat();
  // With a size of 0, a subtraction only takes the norm. The end of the last row lies off the grid, and is cleared.
  const [start, restart] = [fromResidual, fromRest].map((first) =>
    [cleared, first, subtractions[0], adding, additions[0], normalised].flat(),
  );
  loaded([start, restart, fromProduct, ...projections, ...subtractions, ...additions, weighed, whole].flat());
  return {
    products: sums.results,
    size,
    weights,
    start,
    restart,
    extension: (count) =>
      [
        fromProduct,
        upTo(projections, count),
        adding,
        upTo(subtractions, count),
        adding,
        count < capacity ? additions[Math.floor(count / GROUP)] : [],
        normalised,
      ].flat(),
    combination: (count) => [weighed, cleared, upTo(subtractions, count), whole].flat(),
  };
}
