/** Makes kernels from others: the same work on other buffers, or the work of two in one. */
import { cached, dot, isSame, times } from '../arrays.js';
import { copyingInto, loadLike } from '../compiler/derivative.js';
import { Graph, Scalar, termsOf } from '../compiler/graph.js';
import type { Schedule } from '../compiler/instructions.js';
import { type Kernel, rootsOf, type Store, viewed } from '../compiler/kernel.js';
import type { Access, Buffer } from '../compiler/memory.js';
import { schedule } from '../compiler/schedule.js';
import { type Use, usesOf } from '../compiler/uses.js';
import type { Box } from '../mesh/grid.js';
import { positionOf } from '../mesh/layout.js';
import { type Action, isKernel, regrouping } from './actions.js';
import type { KernelBuilder, State } from './builder.js';
import type { Field } from './field.js';

/** For some buffers, others of the same layouts that take their places. */
type Substitutes = ReadonlyMap<Buffer, Buffer>;

const substituted = (access: Access, substitutes: Substitutes): Access => ({
  ...access,
  buffer: substitutes.get(access.buffer) ?? access.buffer,
});

/** A kernel's stores, with their values and conditions in another graph. */
export const copiedStores = ({ stores }: Kernel, copy: (value: Scalar) => Scalar): Store[] =>
  stores.map((store) => ({ ...store, value: copy(store.value), when: store.when && copy(store.when) }));

/** The same actions on other buffers. A GPU compiles a kernel and its copy only once, since they have the same code. */
export function rebound(actions: readonly Action[], substitutes: Substitutes): Action[] {
  const regrouped = regrouping();
  const isMoved = ({ access }: Use): boolean => substituted(access, substitutes).buffer !== access.buffer;
  const copies = new Map<Schedule, Schedule>();
  return actions.map((action) => {
    if (!isKernel(action) || !usesOf(action).some(isMoved)) return action;
    const moved = viewed(action.kernel, (access) => substituted(access, substitutes));
    return cached(copies, action, () => schedule(regrouped(moved)));
  });
}

/** The stores by which a kernel sets each component of a field at all points of a box, if it does. */
export function storesTo(kernel: Kernel, field: Field, { start, size }: Box): Store[] | undefined {
  if (kernel.view || !isSame([kernel.start, kernel.size], [start, size])) return undefined;
  const stores = times(field.components, (component) =>
    kernel.stores.filter(
      ({ access, when, combine }) =>
        access.buffer === field.buffer &&
        access.base === positionOf(field, component, start) &&
        !when &&
        !combine,
    ),
  ).flat();
  return stores.length === field.components ? stores : undefined;
}

/** Does a producer's work in another kernel of the same box and axis. It gives the values of some stores, and makes the others. */
export function absorbed(
  kernel: KernelBuilder,
  producer: Kernel,
  taken: readonly Store[],
  substitutes: Substitutes,
): State {
  const { graph } = kernel;
  kernel.stencil = producer.stencil ?? kernel.stencil;
  const copy = copyingInto(graph, (load) => loadLike(graph, load, substituted(load.access, substitutes)));
  // The terms keep their order, on which the schedule depends.
  for (const term of termsOf(rootsOf(producer))) copy(new Scalar(term));
  for (const { access, value, when, combine } of producer.stores.filter((store) => !taken.includes(store))) {
    const { buffer, base, steps, via } = substituted(access, substitutes);
    const origin = base - dot(steps, producer.start ?? []);
    const field = { buffer, origin, strides: steps, components: 1, componentStride: 0, via };
    kernel.write(field, [copy(value)], { when: when && copy(when), combine });
  }
  return taken.map(({ value }) => copy(value));
}

/**
 * One kernel in place of two in a row, of which the first seldom stores anything. Both must cover the same box, and the
 * second may read what the first stores only at the current point. The first may read only at that point too.
 */
export function joinedSchedule({ kernel: first }: Schedule, second: Schedule): Schedule | undefined {
  const { kernel } = second;
  const storeAt = ({ buffer, base, steps }: Access): number =>
    first.stores.findIndex(
      ({ access }) => access.buffer === buffer && isSame([access.base, access.steps], [base, steps]),
    );
  const isPointwise = usesOf(second).every(
    ({ access }) =>
      storeAt(access) >= 0 || first.stores.every((store) => store.access.buffer !== access.buffer),
  );
  if (!isPointwise || !isSame([first.start, first.size], [kernel.start, kernel.size])) return undefined;
  const graph = new Graph(kernel.axis);
  const copy = copyingInto(graph);
  const stores = first.stores.map(({ access, value, when = graph.constant(1) }): Store => {
    const [holds, old] = [copy(when), graph.load(access)];
    const either = graph.apply('select', holds, copy(value), old);
    return { access, when: holds, value: graph.apply('shortcut', graph.apply('not', holds), old, either) };
  });
  const after = copyingInto(graph, ({ access }) => stores[storeAt(access)]?.value);
  return schedule({ ...kernel, stores: [...stores, ...copiedStores(kernel, after)] });
}

/** Whether no kernel of either list uses a buffer that one of the other writes. */
export function areIndependent(first: readonly Schedule[], second: readonly Schedule[]): boolean {
  const others = second.flatMap(usesOf);
  return first
    .flatMap(usesOf)
    .every((use) =>
      others.every((other) => use.access.buffer !== other.access.buffer || !(use.written || other.written)),
    );
}
