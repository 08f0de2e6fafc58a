/** Writes a scheduled kernel as WGSL, into the entry point of shaders/kernels/march.wgsl. */
import type { Access, Buffer } from '../../compiler/kernel.js';
import {
  type Instruction,
  type Operand,
  type Schedule,
  usesOf,
  type Write,
} from '../../compiler/schedule.js';
import { buffersOf } from '../backend.js';
import type { Arithmetic } from './arithmetic.js';

export interface Shader {
  readonly code: string;
  /** The code without its arithmetic: enough to reflect, and quick to parse. */
  readonly outline: string;
  /** The buffer that each storage variable stands for. */
  readonly storage: ReadonlyMap<string, Buffer>;
}

export function emitWgsl(scheduled: Schedule, arithmetic: Arithmetic, template: string): Shader {
  const { kernel, setup, body, writes, carries, totals } = scheduled;
  const { operations } = arithmetic;
  const buffers = buffersOf([scheduled]);
  const written = new Set(usesOf(scheduled).flatMap((use) => (use.written ? use.access.buffer : [])));

  function element({ buffer, base, steps, via }: Access): string {
    const slot = buffers.indexOf(buffer);
    const moves = steps.flatMap((step, axis) => (step === 0 ? [] : `${step} * at[${axis}]`));
    const terms = [
      ...moves,
      ...(via ? [element(via)] : []),
      `-part.bound_from[${slot >> 2}][${slot & 3}]`,
      base,
    ];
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
    return operations[step.op](...step.operands.map(name));
  }

  const define = (step: Instruction): string => `let r${step.target} = ${expression(step)};`;

  function store({ access, value, when }: Write): string {
    const assignment = `${element(access)} = ${name(value)};`;
    return when ? `if (${name(when)}) { ${assignment} }` : assignment;
  }

  const bindings = buffers.map((buffer, slot) => {
    const mode = written.has(buffer) ? 'read_write' : 'read';
    const type = buffer.kind === 'index' ? 'i32' : arithmetic.type;
    return `@group(0) @binding(${slot + 1}) var<storage, ${mode}> buffer${slot}: array<${type}>;`;
  });
  const declarations = { bindings, axis: [`${kernel.axis}`] };
  const fill = (parts: Record<string, readonly string[]>): string =>
    template.replace(/\{\{(\w+)\}\}/g, (_, key: string) => parts[key]?.join('\n') ?? '');

  return {
    code: fill({
      ...declarations,
      setup: [
        ...setup.map(define),
        ...carries.map(({ register, first }) => `var r${register} = ${name(first)};`),
      ],
      body: [
        ...body.map(define),
        ...writes.map(store),
        ...carries.map(({ register, next }) => `let next${register} = ${name(next)};`),
        ...carries.map(({ register }) => `r${register} = next${register};`),
      ],
      totals: totals.map(store),
    }),
    outline: fill(declarations),
    storage: new Map(buffers.map((buffer, slot) => [`buffer${slot}`, buffer])),
  };
}
