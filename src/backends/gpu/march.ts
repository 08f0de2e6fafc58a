/** The shape of shaders/kernels/march.wgsl: an invocation for each segment of each line. */

import { product, unravel } from '../../arrays.js';
import {
  type Carry,
  type Instruction,
  inputsOf,
  prologueOf,
  type Schedule,
} from '../../compiler/instructions.js';
import type { KernelPart } from './parts.js';
import { digitsOf, pointsOf, type Shaped, type Writer } from './shaped.js';

/** The instructions of the setup, without those that only give the histories their first values. */
function withoutPriming({ setup, body, writes, carries }: Schedule): Instruction[] {
  const running = carries.flatMap(({ first, next, isHistory }) => (isHistory ? [] : [first, next]));
  const needed = new Set([
    ...[...body, ...writes].flatMap(inputsOf),
    ...running.map(({ register }) => register),
  ]);
  for (const step of setup.toReversed())
    if (needed.has(step.target)) for (const input of inputsOf(step)) needed.add(input);
  return setup.filter(({ target }) => needed.has(target));
}

/**
 * The histories are filled by a prologue, and not by the schedule's setup. So all points go through the same code, and a
 * driver's freedom to reorder it cannot make a result depend on where segments begin.
 */
export class March implements Shaped {
  readonly workgroupBytes = 0;
  private readonly prologue: number;

  constructor(
    readonly scheduled: Schedule,
    readonly name: string,
    readonly parts: readonly KernelPart[],
    readonly workgroup: number,
  ) {
    this.prologue = prologueOf(scheduled);
  }

  get usual(): readonly Instruction[] {
    return this.scheduled.passages.flatMap(({ always }) => always);
  }

  invocationsOf(part: KernelPart): number {
    return product(this.countsOf(part));
  }

  roundsOf(part: KernelPart): number {
    return pointsOf(part) + this.prologue * this.invocationsOf(part);
  }

  pointOf(part: KernelPart, invocation: number): number[] {
    return unravel(invocation, this.countsOf(part)).map(
      (n, axis) => part.start[axis] + n * (axis === this.scheduled.kernel.axis ? part.segment : 1),
    );
  }

  emit({ fill, number, statements: statementsAlong }: Writer): string {
    const { scheduled, prologue } = this;
    const { kernel, passages, writes, carries, totals } = scheduled;
    const statements = statementsAlong(kernel.axis);
    const axes = [...kernel.size.keys()];
    // Marches that differ only in their segments have the same code, and so are compiled once.
    const segment = number((part) => part.segment, true);
    const start = (axis: number): string => number((part) => part.start[axis]);
    const declare = ({ register, first, isHistory }: Carry): string =>
      isHistory
        ? `var r${register}: ${statements.typeOf(register)};`
        : `var r${register} = ${statements.valueFor(register, first)};`;
    const defined = (steps: readonly Instruction[], earliest: number = prologue): string[] =>
      steps.map((step) => statements.define(step, earliest));
    const advance = (isHistory: boolean): string[] =>
      carries.flatMap((carry) =>
        carry.isHistory === isHistory ? `r${carry.register} = next${carry.register};` : [],
      );
    return fill('march.wgsl', {
      segments: number((part) => this.invocationsOf(part), true),
      indices: [
        ...digitsOf(axes, (axis) => number((part) => this.countsOf(part)[axis], axis === kernel.axis)),
        ...axes.map((axis) =>
          axis === kernel.axis
            ? `let first = ${start(axis)} + n${axis} * ${segment};`
            : `let i${axis} = ${start(axis)} + n${axis};`,
        ),
      ],
      segment,
      end: number((part) => part.start[kernel.axis] + part.size[kernel.axis]),
      prologue,
      setup: [...defined(withoutPriming(scheduled), 0), ...carries.map(declare)],
      body: [
        ...passages.flatMap(({ always, rare, shortcuts }) => [
          ...defined(always),
          ...statements.branch(shortcuts, defined(rare)),
        ]),
        ...carries.map((one) => `let next${one.register} = ${statements.valueFor(one.register, one.next)};`),
        prologue ? 'if (at >= first) {' : '{',
        ...writes.map((write) => statements.store(write)),
        ...advance(false),
        '}',
        ...advance(true),
      ],
      totals: totals.map((write) => statements.store(write)),
    });
  }

  /** How many segments or lines there are along each axis. */
  private countsOf({ size, segment }: KernelPart): number[] {
    const { axis } = this.scheduled.kernel;
    return size.with(axis, Math.ceil(size[axis] / segment));
  }
}
