/**
 * Products with the Jacobian of a list of actions. Each buffer that depends on the input gets a tangent buffer of the
 * same layout, and each kernel becomes one that stores the derivatives of its values there. It stores the values
 * themselves again only where a derivative needs them, since scratch memory may have been used since.
 */

import { cached } from '../arrays.js';
import { copyingInto, derivativeAlong, loadLike } from '../compiler/derivative.js';
import { Graph, termsOf } from '../compiler/graph.js';
import type { Schedule } from '../compiler/instructions.js';
import { rootsOf, type Store } from '../compiler/kernel.js';
import type { Buffer } from '../compiler/memory.js';
import { schedule } from '../compiler/schedule.js';
import { type Action, isKernel, regrouping } from './actions.js';
import type { Field } from './field.js';
import { copiedStores } from './fusion.js';
import type { Workspace } from './workspace.js';

export interface Tangent {
  /** They leave in `product` the derivative of the output along `direction`. The input must have been evaluated last. */
  readonly actions: readonly Action[];
  readonly direction: Field;
  readonly product: Field;
}

const loadedBy = (stores: readonly Store[]): Buffer[] =>
  termsOf(rootsOf({ stores })).flatMap((term) => ('access' in term ? term.access.buffer : []));

/** Adds to a set until nothing more comes. */
function closure(
  first: readonly Buffer[],
  more: (set: ReadonlySet<Buffer>) => readonly Buffer[],
): Set<Buffer> {
  const set = new Set(first);
  for (let size = -1; size < set.size; ) {
    size = set.size;
    for (const buffer of more(set)) set.add(buffer);
  }
  return set;
}

export function tangentOf(
  space: Workspace,
  actions: readonly Action[],
  input: Field,
  output: Field,
): Tangent {
  const kernels = actions.filter(isKernel);
  // Every rank must send what the others wait for, so messages count as varying, and as needed.
  const transfers = actions.flatMap((action) => (isKernel(action) ? [] : (action.transfer ?? [])));
  const messages = transfers.flatMap(({ from, to }) => [from, to]);
  const stores = kernels.flatMap(({ kernel }) => kernel.stores);
  const sources = new Map(stores.map((store) => [store, loadedBy([store])]));
  const varying = closure([input.buffer, output.buffer, ...messages], (set) =>
    stores.flatMap((store) => (sources.get(store)?.some((one) => set.has(one)) ? store.access.buffer : [])),
  );
  const tangents = new Map<Buffer, Buffer>();
  const tangent = <T extends { buffer: Buffer }>(place: T): T => ({
    ...place,
    buffer: cached(tangents, place.buffer, () => ({
      ...place.buffer,
      name: `tangent of ${place.buffer.name}`,
      holdsCorrections: !messages.includes(place.buffer),
      initial: [],
    })),
  });

  const duals = kernels.map((scheduled) => {
    const graph = new Graph(scheduled.kernel.axis);
    const derivative = derivativeAlong(graph, (load) =>
      varying.has(load.access.buffer) ? loadLike(graph, load, tangent(load.access)) : undefined,
    );
    const values = copiedStores(scheduled.kernel, copyingInto(graph));
    const derivatives = values
      .filter(({ access }) => varying.has(access.buffer))
      .map((store) => ({ ...store, access: tangent(store.access), value: derivative(store.value) }));
    return { scheduled, values, derivatives };
  });

  // The input's ghost points are still set, but at a junction each zone needs what the earlier zones had left.
  const intact = space.setup.zones.some(({ shares }) => shares) ? undefined : input.buffer;
  const again = (values: readonly Store[], set: ReadonlySet<Buffer>): Store[] =>
    values.filter(({ access: { buffer } }) => buffer !== intact && set.has(buffer));
  const needed = closure([...messages, ...duals.flatMap(({ derivatives }) => loadedBy(derivatives))], (set) =>
    duals.flatMap(({ values }) => loadedBy(again(values, set))),
  );
  const regrouped = regrouping();
  const made = new Map<Schedule, Schedule[]>();
  for (const { scheduled, values, derivatives } of duals) {
    const [name, stores] = [`tangent ${scheduled.kernel.name}`, [...again(values, needed), ...derivatives]];
    made.set(scheduled, stores.length ? [schedule(regrouped({ ...scheduled.kernel, name, stores }))] : []);
  }

  const tangentActions = actions.flatMap((action): Action[] => {
    if (isKernel(action)) return made.get(action) as Schedule[];
    if (!action.transfer) return [];
    const { from, to, between } = action.transfer;
    return [between(from, to), between(tangent({ buffer: from }).buffer, tangent({ buffer: to }).buffer)];
  });
  return { actions: tangentActions, direction: tangent(input), product: tangent(output) };
}
