/** The straight-line code of a march, which the back ends emit. */

import type { Operation } from './graph.js';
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
  /** Running the body on this many points before a segment fills the histories, as the setup does. */
  readonly prologue: number;
}
