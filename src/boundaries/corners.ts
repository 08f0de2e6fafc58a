/**
 * The zones of a later axis set the corners from ghost points that the zones of earlier axes have set, so each axis waits
 * for the axis before. If a corner computes these ghost points for itself, nothing has to wait.
 */
import { cached, dot, sum, times } from '../arrays.js';
import { Graph, type Scalar } from '../compiler/graph.js';
import type { Schedule } from '../compiler/instructions.js';
import type { Kernel, Store } from '../compiler/kernel.js';
import type { Access } from '../compiler/memory.js';
import { schedule } from '../compiler/schedule.js';
import { type Action, isKernel } from '../kernels/actions.js';
import { storesTo } from '../kernels/fusion.js';
import type { Workspace } from '../kernels/workspace.js';
import { areApart, type Box, type Grid, overlap, relativeTo, withRange } from '../mesh/grid.js';
import { positionOf } from '../mesh/layout.js';

/** More would take longer to compile than the dispatches that they save take to run. */
const MOST_INSTRUCTIONS = 4000;

/** A zone's kernel, and its store for each variable. */
interface Setter {
  readonly kernel: Kernel;
  readonly box: Box;
  readonly stores: readonly Store[];
  readonly turn: number;
}

/** Takes the index i along each axis to `offset + factor * i`. */
interface IndexMap {
  readonly offset: readonly number[];
  readonly factors: readonly number[];
}

const mapped = ({ buffer, base, steps, via }: Access, map: IndexMap): Access => ({
  buffer,
  base: base + dot(steps, map.offset),
  steps: steps.map((step, axis) => step * map.factors[axis] || 0),
  via: via && mapped(via, map),
});

/** The variable that an access to the state's buffer reaches, and the grid index for each index of the kernel. */
function located({ state, block }: Workspace, { base, steps }: Access): IndexMap & { variable: number } {
  const first = block.padded.start;
  let rest = base - positionOf(state, 0, first);
  const digit = (stride: number): number => {
    const count = Math.floor(rest / stride);
    rest -= count * stride;
    return count;
  };
  const rows = state.strides.slice(1).toReversed().map(digit).toReversed();
  const variable = digit(state.componentStride);
  return {
    variable,
    offset: [rest, ...rows].map((i, axis) => first[axis] + i),
    factors: steps.map((step, axis) => step / state.strides[axis]),
  };
}

const imageOf = ({ offset, factors }: IndexMap, size: readonly number[]): Box => ({
  start: offset.map((i, axis) => i + Math.min(0, factors[axis] * (size[axis] - 1))),
  size: size.map((count, axis) => 1 + Math.abs(factors[axis]) * (count - 1)),
});

/** Cuts a box at the faces of the grid. */
function piecesOf(box: Box, { axes, size, ghost }: Grid): Box[] {
  const cut = (piece: Box, axis: number): Box[] =>
    [
      [-ghost, ghost],
      [0, size[axis]],
      [size[axis], ghost],
    ].flatMap(([first, count]) => overlap(piece, withRange(piece, axis, first, count)) ?? []);
  return axes.reduce((pieces, axis) => pieces.flatMap((piece) => cut(piece, axis)), [box]);
}

/** A setter's work on a piece of its box. It fails if a load there needs more than one earlier setter. */
function selfContained(
  space: Workspace,
  setters: readonly Setter[],
  own: Setter,
  piece: Box,
): Kernel | undefined {
  const graph = new Graph(own.kernel.axis);
  let hasFailed = false;

  function loaded(access: Access, turn: number): Scalar {
    if (access.buffer !== space.state.buffer) return graph.load(access);
    const { variable, ...map } = located(space, access);
    const image = imageOf(map, piece.size);
    const setter = setters.find(({ box }) => variable < space.state.components && overlap(box, image));
    if (!setter) return graph.load(access);
    hasFailed ||= setter.turn >= turn || `${overlap(setter.box, image)?.size}` !== `${image.size}`;
    if (hasFailed) return graph.load(access);
    const offset = map.offset.map((i, axis) => i - setter.box.start[axis]);
    return valuesOf(setter, { ...map, offset })(setter.stores[variable].value);
  }

  function valuesOf({ kernel, turn }: Setter, map: IndexMap): (value: Scalar) => Scalar {
    const known = new Map<string, Scalar>();
    function unsigned({ term, shift }: Scalar): Scalar {
      const offset = map.offset.with(kernel.axis, map.offset[kernel.axis] + shift);
      if (term.op === 'constant') return graph.constant(term.value);
      if ('access' in term) return loaded(mapped(term.access, { ...map, offset }), turn);
      if (term.op !== 'index')
        return graph.apply(term.op, ...term.operands.map((one) => of(one.shifted(shift))));
      const moved = graph.apply('mul', graph.constant(map.factors[term.axis]), graph.index(term.axis));
      return graph.apply('add', graph.constant(offset[term.axis]), moved);
    }
    const of = (value: Scalar): Scalar =>
      cached(known, `${value.term.id} ${value.shift}`, () => unsigned(value)).negatedIf(value.negated);
    return of;
  }

  const map = { offset: relativeTo(piece, own.box).start, factors: times(piece.size.length, () => 1) };
  const of = valuesOf(own, map);
  const stores = own.stores.map(({ access, value }) => ({ access: mapped(access, map), value: of(value) }));
  return hasFailed ? undefined : { ...own.kernel, ...piece, stores };
}

/** Kernels that set the same ghost points as some turns of zones, but in any order. Not all zones allow that. */
export function inOneTurn(space: Workspace, turns: readonly (readonly Action[])[]): Schedule[] | undefined {
  const setters = turns.flatMap((actions, turn) =>
    actions.filter(isKernel).flatMap(({ kernel }): Setter[] => {
      const box = { start: kernel.start ?? [], size: kernel.size };
      const stores = storesTo(kernel, space.state, box);
      return stores?.length === kernel.stores.length ? [{ kernel, box, stores, turn }] : [];
    }),
  );
  if (setters.length < turns.flat().length || !areApart(setters.map(({ box }) => box))) return undefined;
  const [kernels, group] = [[] as Schedule[], Symbol()];
  for (const setter of setters) {
    for (const piece of piecesOf(setter.box, space.grid)) {
      const kernel = selfContained(space, setters, setter, piece);
      if (!kernel) return undefined;
      kernels.push(schedule({ ...kernel, group }));
      if (sum(kernels.map(({ registers }) => registers)) > MOST_INSTRUCTIONS) return undefined;
    }
  }
  return kernels;
}
