/** A kernel in one of its shapes: how its points are dealt to invocations, and the code that does so. */
import { product } from '../../arrays.js';
import type { Instruction, Schedule } from '../../compiler/instructions.js';
import type { KernelPart } from './parts.js';
import type { Statements } from './statements.js';

/** What a shape needs to write its block of code. */
export interface Writer {
  /** A template of shaders/kernels, with its gaps filled. */
  fill(template: string, gaps: Readonly<Record<string, string | number | readonly string[]>>): string;
  /** An expression for a number of the dispatch's part. It is a literal if all parts agree, unless it must stay open. */
  number(of: (part: KernelPart) => number, staysOpen?: boolean): string;
  /** Declares an array in workgroup memory, with an entry for each invocation. */
  share(name: string, type: string): void;
  /** For a block whose index `at` lies along an axis. */
  statements(axis: number): Statements;
}

export interface Shaped {
  readonly scheduled: Schedule;
  /** As `--shape` names it, or `points`. */
  readonly name: string;
  /** The invocations of a workgroup, and its bytes of workgroup memory. */
  readonly workgroup: number;
  readonly workgroupBytes: number;
  readonly parts: readonly KernelPart[];
  /** What an invocation does for a point where no safeguard acts. */
  readonly usual: readonly Instruction[];
  /** How many invocations a part has, and how often they run the body in all, in halos and prologues too. */
  invocationsOf(part: KernelPart): number;
  roundsOf(part: KernelPart): number;
  /** The index at which an invocation begins. */
  pointOf(part: KernelPart, invocation: number): number[];
  emit(writer: Writer): string;
}

export const workgroupsOf = (shaped: Shaped, part: KernelPart): number =>
  Math.ceil(shaped.invocationsOf(part) / shaped.workgroup);

export const pointsOf = ({ size }: KernelPart): number => product(size);

/** The statements that take the digits of `rest` one by one, as `n0`, `n1` and so on. */
export function digitsOf(axes: readonly number[], countOf: (axis: number) => string): string[] {
  return axes.map((axis, i) =>
    i === axes.length - 1
      ? `let n${axis} = i32(rest);`
      : `let n${axis} = i32(rest % u32(${countOf(axis)})); rest /= u32(${countOf(axis)});`,
  );
}
