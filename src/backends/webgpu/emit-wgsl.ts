/** Writes a scheduled kernel as WGSL, into the entry point of shaders/kernels/march.wgsl. */

import type { Carry, Instruction, Operand, Schedule, Write } from '../../compiler/instructions.js';
import type { Access, Buffer } from '../../compiler/memory.js';
import { usesOf } from '../../compiler/uses.js';
import { buffersOf } from '../backend.js';
import type { Arithmetic } from './arithmetic.js';

export interface Shader {
  readonly code: string;
  /** The code without its arithmetic: enough to reflect, and quick to parse. */
  readonly outline: string;
  /** The buffer that each storage variable stands for. */
  readonly storage: ReadonlyMap<string, Buffer>;
}

const INDICES = ['at[0]', 'at[1]', 'at[2]', 'at[3]', 'fifth'];
const TRUTHS = new Set(['less', 'lessEqual', 'equal', 'finite', 'and', 'or', 'not']);

const isPowerOfTwo = (value: number): boolean =>
  Number.isInteger(Math.log2(value)) && 2 ** Math.log2(value) === value;

/** The instructions of the setup, without those that only give the histories their first values. */
function withoutPriming({ setup, body, writes, carries }: Schedule): Instruction[] {
  const operandsOf = (step: Instruction): readonly Operand[] => ('operands' in step ? step.operands : []);
  const roots = [
    ...body.flatMap(operandsOf),
    ...writes.flatMap(({ value, when }) => [value, when ?? value]),
    ...carries.flatMap(({ first, next, isHistory }) => (isHistory ? [] : [first, next])),
  ];
  const needed = new Set(roots.map(({ register }) => register));
  for (const step of setup.toReversed())
    if (needed.has(step.target)) for (const { register } of operandsOf(step)) needed.add(register);
  return setup.filter(({ target }) => needed.has(target));
}

/**
 * A kernel fills its histories in a prologue, which runs its body before the segment and stores nothing. So all
 * points go through the same code, and a driver's freedom to reorder it cannot make a result depend on where segments
 * begin. What the body loads there from beyond its bindings is harmless, and never reaches a result.
 */
export function emitWgsl(
  scheduled: Schedule,
  arithmetic: Arithmetic,
  readKernel: (name: string) => string,
): Shader {
  const { kernel, body, writes, carries, totals, prologue } = scheduled;
  const setup = withoutPriming(scheduled);
  const steps = new Map([...scheduled.setup, ...body].map((step) => [step.target, step]));
  const { operations } = arithmetic;
  const buffers = buffersOf([scheduled]);
  const written = new Set(usesOf(scheduled).flatMap((use) => (use.written ? use.access.buffer : [])));

  function element({ buffer, base, steps, via }: Access): string {
    const slot = buffers.indexOf(buffer);
    const moves = steps.flatMap((step, axis) => (step === 0 ? [] : `${step} * ${INDICES[axis]}`));
    const shift = `-part.bound_from[${slot >> 2}][${slot & 3}]`;
    const terms = [...moves, ...(via ? [element(via)] : []), shift, base];
    return `buffer${slot}[${terms.join(' + ')}]`;
  }

  const name = ({ register, negated }: Operand): string =>
    negated ? operations.negate(`r${register}`) : `r${register}`;

  function expression(step: Instruction): string {
    if (step.op === 'constant') return arithmetic.constant(step.value);
    if (step.op === 'index') return arithmetic.fromInteger(`at[${step.axis}] + ${step.shift}`);
    if (step.op === 'load') return element(step.access);
    const [a, b] = step.operands;
    if (step.op === 'add' && b.negated) return operations.subtract(name(a), `r${b.register}`);
    const factor = step.op === 'mul' ? steps.get(a.register) : undefined;
    if (factor?.op === 'constant' && isPowerOfTwo(factor.value))
      return `${name(a)}${arithmetic.words > 1 ? '.x' : ''} * ${name(b)}`;
    return operations[step.op === 'shortcut' ? 'select' : step.op](...step.operands.map(name));
  }

  const define = (step: Instruction): string => `let r${step.target} = ${expression(step)};`;

  function store({ access, value, when }: Write): string {
    const assignment = `${element(access)} = ${name(value)};`;
    return when ? `if (${name(when)}) { ${assignment} }` : assignment;
  }

  function isTruth({ register }: Operand): boolean {
    const step = steps.get(register);
    return step?.op === 'select' ? step.operands.slice(1).some(isTruth) : TRUTHS.has(step?.op ?? '');
  }

  const declare = ({ register, first, isHistory }: Carry): string =>
    isHistory
      ? `var r${register}: ${isTruth(first) ? 'bool' : arithmetic.type};`
      : `var r${register} = ${name(first)};`;
  const advance = (isHistory: boolean): string[] =>
    carries.flatMap((carry) =>
      carry.isHistory === isHistory ? `r${carry.register} = next${carry.register};` : [],
    );

  const bindings = buffers.map((buffer, slot) => {
    const mode = written.has(buffer) ? 'read_write' : 'read';
    const type = buffer.kind === 'index' ? 'i32' : arithmetic.type;
    return `@group(0) @binding(${slot + 1}) var<storage, ${mode}> buffer${slot}: array<${type}>;`;
  });
  const declarations = { bindings, axis: [`${kernel.axis}`], prologue: [`${prologue}`] };
  const fill = (parts: Record<string, readonly string[]>): string =>
    readKernel('march').replace(/\{\{(\w+)\}\}/g, (_, key: string) => parts[key]?.join('\n') ?? '');

  return {
    code: fill({
      ...declarations,
      library: arithmetic.library.map(readKernel),
      setup: [arithmetic.opening, ...setup.map(define), ...carries.map(declare)],
      body: [
        ...body.map(define),
        ...carries.map(({ register, next }) => `let next${register} = ${name(next)};`),
        prologue ? 'if (at[AXIS] >= first) {' : '{',
        ...writes.map(store),
        ...advance(false),
        '}',
        ...advance(true),
      ],
      totals: totals.map(store),
    }),
    outline: fill(declarations),
    storage: new Map(buffers.map((buffer, slot) => [`buffer${slot}`, buffer])),
  };
}
