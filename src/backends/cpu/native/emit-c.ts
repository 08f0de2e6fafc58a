/**
 * Writes a chain of kernels as a C function `(memory, first, end)` over its items, in the terms of native/vectors.c.
 * It writes only its own words and numbers: no name or text of a case reaches the C.
 */
import { denseStrides } from '../../../arrays.js';
import type { Operation } from '../../../compiler/graph.js';
import type { Instruction, Operand, Passage, Schedule, Write } from '../../../compiler/instructions.js';
import type { Placement } from '../engine.js';
import { Addresses } from './addresses.js';
import { PassedRows } from './chains.js';
import { Histories } from './histories.js';
import { listScheduled } from './interleave.js';
import type { Traversal } from './traversal.js';

const INFIX: Partial<Record<Operation, string>> = { add: '+', mul: '*', div: '/' };

function literal(value: number): string {
  if (Number.isFinite(value)) return value.toExponential();
  return Number.isNaN(value) ? '__builtin_nan("")' : '__builtin_inf()';
}

const allOf = (lanes: number): number => 2 ** lanes - 1;

/** Moves a group of lanes that would overhang `count` places back inside them. */
function moveBack(index: string, count: number, lanes: number): string[] {
  const last = count - lanes;
  if (count % lanes === 0) return [];
  return [`if (${index} > ${last}) active &= active << (${index} - ${last}), ${index} = ${last};`];
}

/** Finds the line and the segment of an item's first lane, and the lanes that are active. */
function locate({ kernel: { size, axis: march } }: Schedule, traversal: Traversal): string[] {
  const { across, axis, lanes, segment, items } = traversal;
  const strides = denseStrides(items);
  const whole = Math.floor(size[march] / segment);
  const indices = size.map((_, k) => {
    const step = k === axis && across !== 'points' ? lanes : 1;
    return `Index ${k === march ? 'segment' : `i${k}`} = item / ${strides[k]} % ${items[k]} * ${step};`;
  });
  const moves = {
    lines: moveBack(`i${axis}`, size[axis], lanes),
    // The short last segment takes the last lane.
    segments: [
      `if (is_short) segment = ${whole - lanes + 1}, active = ${2 ** (lanes - 1)};`,
      ...moveBack('segment', whole, lanes).map((move) => `else ${move}`),
    ],
    points: [],
  };
  return [
    ...indices,
    `Lanes active = ${allOf(lanes)};`,
    `int is_short = segment >= ${whole};`,
    ...moves[across],
  ];
}

/** One kernel's march along the segment of an item. */
function loopOf(scheduled: Schedule, traversal: Traversal, addresses: Addresses): string[] {
  const { kernel, setup, passages, writes, carries, totals } = scheduled;
  const { across, axis, lanes, segment, spacing } = traversal;
  const histories = new Histories(scheduled);

  /** Jumps over the rare instructions where no lane needs them. */
  function computePassage({ always, rare, shortcuts }: Passage): string[] {
    const [usual, seldom] = [always, rare].map((list) => listScheduled(list).map(compute));
    if (shortcuts.length === 0) return usual;
    return [
      ...usual,
      ...shortcuts.map(({ target, operands }) => `Real r${target} = ${value(operands[1])};`),
      `if (RARELY(lanes_of(${value(shortcuts[0].operands[0])}) != ALL_LANES)) {`,
      ...seldom,
      ...shortcuts.map((step) => `r${step.target} = ${expression(step)};`),
      `}${shortcuts.map(({ target }) => histories.keep(target)).join('')}`,
    ];
  }

  function compute(instruction: Instruction): string {
    const { target } = instruction;
    return `Real r${target} = ${expression(instruction)};${histories.keep(target)}`;
  }

  function expression(instruction: Instruction): string {
    if (instruction.op === 'constant') return `splat(${literal(instruction.value)})`;
    if (instruction.op === 'index')
      return `ramp(i${instruction.axis} + ${instruction.shift}, ${instruction.axis === axis ? spacing : 0}, ${lanes})`;
    if (instruction.op === 'load') {
      const { access } = instruction;
      const from = addresses.ofLanes(access);
      return access.via
        ? `gather(${from}, ${addresses.ofLanes(access.via)}, ${lanes})`
        : `load(${from}, ${lanes})`;
    }
    const { op, operands } = instruction;
    const values = operands.map(value);
    if (INFIX[op]) return values.join(` ${INFIX[op]} `);
    return `op_${op === 'shortcut' ? 'select' : op}(${values.join(', ')})`;
  }

  /** The writes of one condition go together, and lane by lane only if some lanes have none. */
  function storeAll(stored: readonly Write[], step: number): string[] {
    const groups: Write[][] = [];
    for (const write of stored) {
      const last = groups.at(-1);
      if (last && last[0].when?.register === write.when?.register) last.push(write);
      else groups.push([write]);
    }
    return groups.flatMap((group) => {
      const [{ when }] = group;
      const targets = group.map(({ access }) => addresses.ofLanes(access, step));
      const values = group.map((write) => value(write.value));
      const whole = targets.map((target, i) => `store(${target}, ${lanes}, ${values[i]});`);
      const byLane = group.map(({ access: { via } }, i) =>
        via
          ? `scatter(${targets[i]}, ${addresses.ofLanes(via, step)}, lanes, values + ${i});`
          : `store_lanes(${targets[i]}, lanes, values + ${i});`,
      );
      return [
        `{ Lanes lanes = active${when ? ` & lanes_of(${value(when)})` : ''};`,
        ...(group.some(({ access }) => access.via)
          ? []
          : [`if (lanes == ${allOf(lanes)}) {`, ...whole, '} else']),
        'if (RARELY(lanes)) {',
        `Real values[] = {${values.join(', ')}};`,
        ...byLane,
        '} }',
      ];
    });
  }

  function value({ register, negated }: Operand): string {
    return `${negated ? '-' : ''}${histories.nameOf(register)}`;
  }

  const [index, length] = [`i${kernel.axis}`, kernel.size[kernel.axis]];
  const running = carries.filter(({ register }) => !histories.has(register));
  return [
    '{',
    `Index ${index} = segment * ${segment};`,
    `Index last = ${index} + (is_short ? ${length % segment} : ${Math.min(length, segment)});`,
    addresses.declare(),
    histories.declare(),
    running.map(({ register }) => `Real r${register};`),
    setup.map(compute),
    carries.map(({ register, first }) => `${histories.nameOf(register)} = ${value(first)};`),
    `for (; ${index} < last; ${index} += ${across === 'points' ? lanes : 1}) {`,
    across === 'points' ? moveBack(index, length, lanes) : [],
    addresses.prefetches(),
    passages.flatMap(computePassage),
    storeAll(writes, spacing),
    running.map(({ register, next }) => `Real next${register} = ${value(next)};`),
    running.map(({ register }) => `r${register} = next${register};`),
    histories.slide(),
    '}',
    totals.length > 0 ? [`${index} = segment;`, ...storeAll(totals, 1)] : [],
    '}',
  ].flat();
}

export function emitC(
  name: string,
  chain: readonly Schedule[],
  traversal: Traversal,
  starts: Placement['starts'],
): string {
  const passed = new PassedRows(chain);
  return [
    `static void ${name}(double *memory, Index first, Index end) {`,
    ...passed.declare(),
    'for (Index item = first; item < end; item++) {',
    ...locate(chain[0], traversal),
    ...chain.flatMap((one) => loopOf(one, traversal, new Addresses(one, traversal, starts, passed))),
    '}',
    '}',
  ].join('\n');
}
