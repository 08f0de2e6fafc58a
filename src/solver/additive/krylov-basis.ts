/**
 * The kernels of Arnoldi's process, by classical Gram-Schmidt. Kernels cannot index buffers as they run, so the basis is
 * kept in groups of a few vectors, with kernels for each group. Its vectors hold values over their scales.
 */
import { chunks, times } from '../../arrays.js';
import type { Scalar } from '../../compiler/graph.js';
import { type Action, allreduceSum } from '../kernels/actions.js';
import { KernelBuilder, type State } from '../kernels/builder.js';
import { componentsOf, type Field } from '../kernels/field.js';
import { sharedSums } from '../kernels/reduction.js';
import type { Tangent } from '../kernels/tangent.js';
import type { Context, StageEquation } from './context.js';

const GROUP = 5;

export interface KrylovBasis {
  /** The square of the norm of the newest vector, and then its products with the basis. */
  readonly products: Field;
  /** Controls: how many vectors of the basis count, which is also the place of the next, and their weights in a solution. */
  readonly size: Field;
  readonly weights: Field;
  /** Make the residual the first vector. The second takes from it the product of the step so far. */
  readonly start: readonly Action[];
  readonly restart: readonly Action[];
  /** For a basis of some size: makes a vector of the tangent's product, and adds it if there is room. */
  extension(size: number): readonly Action[];
  /** Leaves the weighted sum of the basis in `vector`. */
  combination(size: number): readonly Action[];
  readonly actions: readonly Action[];
}

/** `vector` gets each new vector in the state's own units. */
export function krylovBasis(
  { space, controls, scheme }: Context,
  { gammaDt, scales }: StageEquation,
  { direction, product }: Tangent,
  { residual, vector }: Readonly<Record<'residual' | 'vector', Field>>,
): KrylovBasis {
  const { nvars, split } = space.setup;
  const { restart: capacity } = scheme.gmres;
  const groups = chunks(
    times(capacity, (j) => j),
    GROUP,
  ).map((numbers, g) => {
    const field = space.corrections(`Krylov basis ${g}`, numbers.length * nvars);
    return numbers.map((number, k) => ({ number, field: componentsOf(field, k * nvars, nvars) }));
  });
  const work = space.corrections('Krylov vector', nvars);
  const [size, weights] = [controls.slot(), controls.slot(capacity)];
  const sums = sharedSums(space, 'Krylov products', space.own, 1 + capacity);
  const adding = [...sums.kernels, ...allreduceSum(split.comm, sums.results)];
  const dot = (kernel: KernelBuilder, a: State, b: State): Scalar => kernel.call('state_dot', a, b);
  const inScales = (kernel: KernelBuilder, values: State): State =>
    kernel.call('times', values, kernel.call('over', kernel.call('filled', 1), kernel.read(scales)));
  const applied = (kernel: KernelBuilder): State =>
    kernel
      .call('stage_residual', kernel.read(direction), kernel.read(product), kernel.read(gammaDt)[0])
      .map((value) => value.negatedIf(true));

  const starts = [false, true].map((isAgain) =>
    sums.part('Krylov start', 0, (kernel) => {
      const left = kernel.call('minus', kernel.read(residual), isAgain ? applied(kernel) : kernel.zeros());
      const values = inScales(kernel, left);
      kernel.write(residual, left);
      kernel.write(work, values);
      return [dot(kernel, values, values)];
    }),
  );
  const projections = groups.map((group, g) =>
    sums.part('Krylov projection', 1 + group[0].number, (kernel) => {
      const values = g === 0 ? inScales(kernel, applied(kernel)) : kernel.read(work);
      kernel.write(work, values);
      return group.map(({ field }) => dot(kernel, values, kernel.read(field)));
    }),
  );
  const subtractions = groups.map((group) =>
    sums.part('Krylov subtraction', 0, (kernel) => {
      const values = group.reduce((rest, { number, field }) => {
        const counts = kernel.apply('less', number, kernel.read(size)[0]);
        const less = kernel.call(
          'combine',
          rest,
          kernel.read(sums.results)[1 + number].negatedIf(true),
          kernel.read(field),
        );
        return less.map((value, v) => kernel.apply('select', counts, value, rest[v]));
      }, kernel.read(work));
      kernel.write(work, values);
      return [dot(kernel, values, values)];
    }),
  );
  const additions = groups.map((group) => {
    const kernel = new KernelBuilder(space, 'Krylov addition');
    const [squared] = kernel.read(sums.results);
    const factor = kernel.apply(
      'select',
      kernel.apply('less', 0, squared),
      kernel.apply('div', 1, kernel.apply('sqrt', squared)),
      0,
    );
    const values = kernel.scaled(factor, kernel.read(work));
    for (const { number, field } of group)
      kernel.write(field, values, { when: kernel.apply('equal', kernel.read(size)[0], number) });
    kernel.write(vector, kernel.call('times', values, kernel.read(scales)));
    return kernel.finish();
  });

  // The subtractions make the sum too, from zero, once the weights have taken the place of the products.
  const [weighing, clearing] = [
    KernelBuilder.once(space, 'Krylov weights'),
    new KernelBuilder(space, 'Krylov sum'),
  ];
  weighing.write(
    componentsOf(sums.results, 1, capacity),
    weighing.read(weights).map((weight) => weight.negatedIf(true)),
  );
  clearing.write(work, clearing.zeros());
  const unscaling = new KernelBuilder(space, 'Krylov solution');
  unscaling.write(vector, unscaling.call('times', unscaling.read(work), unscaling.read(scales)));
  const [before, after] = [[...weighing.finish(), ...clearing.finish()], unscaling.finish()];

  const upTo = (kernels: readonly (readonly Action[])[], count: number): Action[] =>
    kernels.slice(0, Math.ceil(count / GROUP)).flat();
  const [start, restart] = starts.map((kernels) => [...kernels, ...adding, ...additions[0]]);
  return {
    products: sums.results,
    size,
    weights,
    start,
    restart,
    extension: (count) => [
      ...upTo(projections, count),
      ...adding,
      ...upTo(subtractions, count),
      ...adding,
      ...(count < capacity ? additions[Math.floor(count / GROUP)] : []),
    ],
    combination: (count) => [...before, ...upTo(subtractions, count), ...after],
    actions: [...starts, adding, ...projections, ...subtractions, ...additions, before, after].flat(),
  };
}
