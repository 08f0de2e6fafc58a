/** The straight-line code of a march, which the back ends emit. */

import type { Operation, Term } from './graph.js';
import type { Kernel } from './kernel.js';
import type { Access } from './memory.js';

export interface Operand {
  readonly register: number;
  readonly negated: boolean;
}

export type Instruction = { readonly target: number } & (
  | { readonly op: 'constant'; readonly value: number }
  | { readonly op: 'index'; readonly axis: number; readonly shift: number }
  | { readonly op: 'load'; readonly access: Access }
  | { readonly op: Operation; readonly operands: readonly Operand[] }
);

export interface Write {
  readonly access: Access;
  readonly value: Operand;
  readonly when?: Operand;
}

/** A register that lives across points. After each point, all carries take their `next` values at once. */
export interface Carry {
  readonly register: number;
  readonly first: Operand;
  readonly next: Operand;
  /** A term of earlier points, as opposed to a running total or a loop-carried store. */
  readonly isHistory: boolean;
}

/** A part of a body. Its shortcuts have one condition, and its rare instructions matter only where that fails. */
export interface Passage {
  readonly always: readonly Instruction[];
  readonly rare: readonly Instruction[];
  readonly shortcuts: readonly Extract<Instruction, { readonly op: Operation }>[];
}

export interface Schedule {
  readonly kernel: Kernel;
  readonly registers: number;
  /** What the registers hold, apart from those of running totals. */
  readonly termOf: ReadonlyMap<number, Term>;
  /** Runs once a segment, at its first point. */
  readonly setup: readonly Instruction[];
  readonly body: readonly Instruction[];
  /** The same instructions in the same order, in parts. */
  readonly passages: readonly Passage[];
  readonly writes: readonly Write[];
  readonly carries: readonly Carry[];
  /** The results of combining stores, written after the segment. */
  readonly totals: readonly Write[];
  /** Whether a point needs what the point before it stored, so that a line's segments must run in order. */
  readonly sequential: boolean;
}

/** The registers that a step reads. */
export function inputsOf(step: Instruction | Write): number[] {
  if ('op' in step) return 'operands' in step ? step.operands.map(({ register }) => register) : [];
  return step.when ? [step.value.register, step.when.register] : [step.value.register];
}

/** What the register `source` of a body held so many points ago. */
export interface EarlierValue {
  readonly source: number;
  readonly age: number;
}

/** By the register that holds it. */
export function historiesOf({ carries }: Schedule): Map<number, EarlierValue> {
  const histories = new Map<number, EarlierValue>();
  for (const { register, next, isHistory } of carries) {
    const { source = next.register, age = 0 } = histories.get(next.register) ?? {};
    if (isHistory) histories.set(register, { source, age: age + 1 });
  }
  return histories;
}

/** For each register of a body: on how many points before a segment its value matters to the segment. */
export function lookbacksOf(scheduled: Schedule): Map<number, number> {
  const { body, writes, carries } = scheduled;
  const [histories, lookbacks] = [historiesOf(scheduled), new Map<number, number>()];
  function need(register: number, lookback: number): void {
    const { source = register, age = 0 } = histories.get(register) ?? {};
    lookbacks.set(source, Math.max(lookbacks.get(source) ?? 0, lookback + age));
  }
  for (const input of writes.flatMap(inputsOf)) need(input, 0);
  for (const { next, isHistory } of carries) if (!isHistory) need(next.register, 0);
  for (const step of body.toReversed())
    for (const input of inputsOf(step)) need(input, lookbacks.get(step.target) ?? 0);
  return lookbacks;
}

/** The registers that have histories. */
export const sourcesOf = (scheduled: Schedule): number[] => [
  ...new Set([...historiesOf(scheduled).values()].map(({ source }) => source)),
];

/** Running the body on this many points before a segment fills the histories. It is a tile's halo too. */
export const prologueOf = (scheduled: Schedule): number =>
  Math.max(0, ...new Set(lookbacksOf(scheduled).values()));
