/** Writes a group in a dialect, into its entry point in shaders/kernels. */
import { sum, times } from '../../arrays.js';
import { usesOf } from '../../compiler/uses.js';
import { buffersOf, type Host } from '../backend.js';
import { type Arithmetic, storageOf } from './arithmetic.js';
import type { Dialect } from './dialects.js';
import { type DispatchParts, dispatchPartsOf, type KernelGroup, rangesOf } from './groups.js';
import { inlined } from './inlining.js';
import type { Shader } from './runtime.js';
import { type Writer, workgroupsOf } from './shaped.js';
import { type EntryOf, Statements } from './statements.js';

export interface Emitted extends Shader {
  /** The values of `part.numbers` in a dispatch. */
  numbersOf(covered: DispatchParts, isTrial: boolean): number[];
}

/** The workgroups of a dispatch, or of the first few of its kernels. */
export const workgroupsIn = (
  group: KernelGroup,
  covered: DispatchParts,
  kernels: number = group.length,
): number => sum(covered.slice(0, kernels).map((part, i) => (part ? workgroupsOf(group[i], part) : 0)));

export function emit(
  group: KernelGroup,
  arithmetic: Arithmetic,
  dialect: Dialect,
  readShader: Host['readShader'],
): Emitted {
  const schedules = group.map(({ scheduled }) => scheduled);
  const buffers = buffersOf(schedules);
  const written = new Set(schedules.flatMap(usesOf).flatMap((use) => (use.written ? use.access.buffer : [])));
  const dispatches = dispatchPartsOf({ group, members: [...group.keys()] });
  const open: ((covered: DispatchParts, isTrial: boolean) => number)[] = [];

  function opened(of: (typeof open)[number]): string {
    const slot = open.push(of) - 1;
    return `part.numbers[${slot >> 2}][${slot & 3}]`;
  }
  function number(of: (covered: DispatchParts) => number, staysOpen: boolean = false): string {
    const [value, ...others] = dispatches.map(of);
    return !staysOpen && others.every((other) => other === value) ? `${value}` : opened(of);
  }
  const read = (file: string): string => readShader(`kernels/${file}`);
  const fill: Writer['fill'] = (file, gaps) =>
    read(file).replace(/\{\{(\w+)\}\}/g, (_, key: string) => [gaps[key] ?? ''].flat().join('\n'));
  const starts = buffers.map((buffer) => number((covered) => rangesOf(group, covered).get(buffer)?.[0] ?? 0));
  const entryOf: EntryOf = (buffer, position) => {
    const slot = buffers.indexOf(buffer);
    return `buffer${slot}[${position.join(' + ')} - ${starts[slot]}]`;
  };

  const isInEarnest = (): string => `(${opened((_, isTrial) => Number(isTrial))} == 0)`;

  const memory: string[] = [];
  const endOf = (i: number): string => number((covered) => workgroupsIn(group, covered, i + 1), true);
  const ends = group.length > 1 ? group.map((_, i) => `u32(${endOf(i)})`) : [];
  const kernels = group.map((shaped, i) => {
    const block = shaped.emit({
      fill: (file, gaps) => fill(file, { ...gaps, group: i > 0 ? `(group - ${ends[i - 1]})` : 'group' }),
      number: (of, staysOpen) => number((covered) => of(covered[i] ?? shaped.parts[0]), staysOpen),
      share: (name, type) => memory.push(`var<workgroup> ${name}: array<${type}, WORKGROUP>;`),
      statements: (axis) => new Statements(shaped.scheduled, arithmetic, entryOf, axis, isInEarnest),
    });
    return ends[i] ? `${i > 0 ? 'else ' : ''}if (group < ${ends[i]})\n${block}` : block;
  });
  const bindings = buffers.map((buffer) => ({ buffer, isWritten: written.has(buffer) }));
  const [{ workgroup }, vectors] = [group[0], Math.max(1, Math.ceil(open.length / 4))];
  const text = fill(`entry.${dialect.extension}`, {
    bindings: bindings.map(({ buffer, isWritten }, slot) =>
      dialect.binding(slot, buffer.kind === 'index' ? 'i32' : storageOf(buffer, arithmetic).type, isWritten),
    ),
    workgroup,
    numbers: vectors,
    library: inlined(arithmetic.library.map(read).join('\n')),
    memory,
    opening: arithmetic.opening,
    kernels,
  });
  return {
    name: schedules[0].kernel.name,
    code: dialect.respellings.reduce((code, [from, to]) => code.replace(from, to), text),
    precision: arithmetic.precision,
    workgroup,
    bindings,
    numbersOf: (covered, isTrial) => times(4 * vectors, (slot) => open[slot]?.(covered, isTrial) ?? 0),
  };
}
